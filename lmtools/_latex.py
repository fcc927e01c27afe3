"""Text as LaTeX that prints it literally."""

import re
import unicodedata

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
    "\r": " ",
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    **{s: f"${c}$" for s, c in {"−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne"}.items()},
    **{s: f"${c}$" for s, c in {"√": r"\surd", "∞": r"\infty", "≈": r"\approx"}.items()},
    **{s: f"${c}$" for s, c in {"✓": r"\surd", "⌊": r"\lfloor", "⌋": r"\rfloor"}.items()},
    **{chr(0x2080 + digit): f"$_{digit}$" for digit in range(10)},
    **{
        letter: "$\\"
        + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        + "$"
        for letter in "αβγδεζηθκλμνξπρστφχψω"
    },
    "∅": r"$\emptyset$",
    "Δ": r"$\Delta$",
    "Φ": r"$\Phi$",
    "Θ": r"$\Theta$",
}


def escape_latex(text: str) -> str:
    """``text`` as LaTeX that prints it literally.

    >>> print(escape_latex("50% of a_1"))
    50\\% of a\\_1
    """
    return re.sub("(.)\u0302", r"\\^{\1}", "".join(_LATEX.get(c, c) for c in text))
