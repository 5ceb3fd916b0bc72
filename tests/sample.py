"""A course of one small lesson, with every form that the book and the site must handle."""

import shutil

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.paths import ROOT, SOLUTIONS
from tools import refresh, sheets

NAME = "00-sample"
PROSE = r"""# 00 · Sample

> **Theorem.** If $a>b$, then
>
> $$\begin{aligned} a &= b + c \\ c &> 0 \end{aligned} \tag{0.1}$$

<details>
<summary>Why $c$ is positive</summary>

By *subtraction*:

$$
\begin{aligned} c &= a - b \\
&> 0 \end{aligned} \tag{0.2}
$$

</details>
"""
SETUP = """from dtbc_lib.course import axes, confirm, player, show, slider

top = 4


def line(left, right):
    ax = axes("x", "y")
    ax.plot([left, right])
    ax.set_ylim(0, top)
    return ax"""
FIGURES = """show(line(0, 1), 'A line that "rises" by < 2.')
show(line(1, 0), "A line that falls.")
confirm("the top is in view", top > 1)"""
SLIDER = """@slider("A line between two heights.", left=[0, 1], right=[0.5, 1.5, 2.5])
def ends(left=0, right=1.5):
    return line(left, right)"""
PLAYER = """@player("A level line that rises.", t=range(5))
def level(t=1):
    return line(t, t)"""
SECRET = "an_answer_of_my_own"


def lesson():
    code = [SETUP, FIGURES, SLIDER, PLAYER, "top = 5"]
    cells = [new_markdown_cell(PROSE), *map(new_code_cell, code)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def make_course(root):
    """The lesson, run; and a sheet that a student has written in."""
    for folder in ("notebooks", "solutions", "exercises", "docs", "build"):
        (root / folder).mkdir()
    for file in ("docs/conf.py", "docs/book.css", "docs/book.js", "pyproject.toml"):
        shutil.copy(ROOT / file, root / file)
    shutil.copytree(ROOT / "dtbc_lib", root / "dtbc_lib")
    if (ROOT / "build" / "node_modules").is_dir():
        shutil.copytree(ROOT / "build" / "node_modules", root / "build" / "node_modules")
    (root / "README.md").write_text("# Sample\n\nOne lesson.\n")
    notebook = lesson()
    refresh.execute(notebook, root)
    sheets.write(notebook, root / "notebooks" / f"{NAME}.ipynb")
    sheet = sheets.read(SOLUTIONS[0])
    sheet.cells = [new_markdown_cell("# Sheet 00"), *(c for c in sheet.cells if c.id == "answer-1")]
    sheets.write(sheet, root / "solutions" / f"{NAME}.ipynb")
    sheet.cells[1].source = f"{SECRET} = 1"
    sheets.write(sheet, root / "exercises" / f"{NAME}.ipynb")
