format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: chapters/foundations
      - file: chapters/arfima-estimators
      - file: chapters/nonstationary
      - file: chapters/manneville-pomeau
      - file: chapters/sarfima
      - file: chapters/garch
      - file: chapters/long-memory-volatility
      - file: chapters/breaks
      - file: chapters/your-series
