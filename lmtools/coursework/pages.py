"""An assignment as the book shows it: the questions, with no solution and no data."""

from pathlib import Path

from lmtools.coursework.source import Source

_OWN_COPY = """\
:::{{tip}}
You do this assignment in a notebook that comes with a series `x` and simulation settings of your
own. If no lecturer has given you one, {{ref}}`make it yourself <assignments-practice>`:

```bash
lmtools assignment practice {name}
```
:::"""


def book_page(source: Path) -> str:
    """A plain MyST page, labelled ``assignment-NAME``, for the source of an assignment."""
    assignment = Source.read(source)
    blocks = []
    for cell in assignment.without_solutions():
        if "personal" in cell.tags:
            blocks.append(_OWN_COPY.format(name=assignment.name))
        else:
            blocks.append(f"```python\n{cell.text}\n```" if cell.kind == "code" else cell.text)
    return f"(assignment-{assignment.name})=\n" + "\n\n".join(blocks) + "\n"
