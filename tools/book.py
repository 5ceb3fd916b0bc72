"""Build the web book from the stored outputs. Any warning is an error."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from . import sheets

ROOT = Path(__file__).resolve().parents[1]
PARTS = {"Lessons": "notebooks", "Sheets": "exercises", "Solutions": "solutions", "Docs": "docs"}
MODULES = {
    "The solver": "dtbc_lib",
    "Exact solutions": "dtbc_lib.exact",
    "Teaching support": "dtbc_lib.course",
}


def stage(source: Path) -> None:
    """Lay the pages out as in the checkout, so that their relative links hold."""
    shutil.copytree(ROOT / "docs", source / "docs")
    for folder in ("notebooks", "exercises", "solutions"):
        (source / folder).mkdir()
    for path in ROOT.glob("notebooks/*.ipynb"):
        lesson = sheets.read(path)
        for cell in lesson.cells:
            for output in cell.get("outputs", []):
                if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                    cell.metadata["mystnb"] = {"image": {"alt": alt}}
        sheets.write(lesson, source / "notebooks" / path.name)
    for path in ROOT.glob("solutions/*.ipynb"):
        solution = sheets.read(path)
        # Made afresh, because the sheets in exercises/ may hold a student's answers.
        sheets.write(sheets.blank(solution), source / "exercises" / path.name)
        solution.cells[0].source = solution.cells[0].source.replace("# Sheet", "# Solutions", 1)
        sheets.write(solution, source / "solutions" / path.name)

    contents = "".join(
        f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{folder}/*\n```\n"
        for caption, folder in PARTS.items()
    )
    front = (ROOT / "README.md").read_text(encoding="utf-8")
    (source / "index.md").write_text(front + contents, encoding="utf-8")
    reference = "# Library reference\n" + "".join(
        f"\n## {title}\n\n```{{eval-rst}}\n.. automodule:: {module}\n"
        "   :members:\n   :exclude-members: start\n```\n"
        for title, module in MODULES.items()
    )
    (source / "docs" / "reference.md").write_text(reference, encoding="utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python course.py book", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "build" / "book")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        # Built apart, because myst-nb leaves working files beside its output.
        source, pages = Path(scratch) / "source", Path(scratch) / "pages"
        stage(source)
        settings = ["-c", str(ROOT / "docs"), "-d", str(Path(scratch) / "doctrees")]
        status = build_main(["-W", "-q", "-b", "html", *settings, str(source), str(pages)])
        if status == 0:
            shutil.copytree(pages, folder, dirs_exist_ok=True)
            print(f"Open {folder / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
