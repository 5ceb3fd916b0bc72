"""Run Sphinx on the staged pages, and put the book in its folder."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from .. import sheets
from . import figures, frames, pages

ROOT = Path(__file__).resolve().parents[2]
SPHINX = [sys.executable, "-m", "sphinx", "-W", "--keep-going", "-q"]
MATHJAX = Path("build", "node_modules", "mathjax", "es5")
# The script, and what it loads on demand: TeX extensions, fonts and the aids in its menu.
MATHJAX_PARTS = ("tex-mml-chtml.js", "input", "output", "a11y", "sre")


def run(command: str, about: str | None, builder: Callable[[Path, Path, list[Path]], None]) -> Path:
    """Build as the command line asks, and return the folder; or exit with the reason."""
    folder, with_sliders = _parse(command, about)
    try:
        builder(ROOT, folder, with_sliders)
    except frames.BookError as error:
        sys.exit(str(error))
    return folder


def _parse(command: str, description: str | None) -> tuple[Path, list[Path]]:
    """The folder and the lessons whose sliders are to work, from the command line."""
    parser = argparse.ArgumentParser(prog=f"python course.py {command}", description=description)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "build" / command)
    parser.add_argument(
        "--sliders",
        nargs="*",
        default=[""],
        metavar="LESSON",
        help="draw the sliders of these lessons only, such as 03; of none if none is named",
    )
    options, lessons = parser.parse_args(), pages.lessons(ROOT)
    if options.folder.exists() and not options.folder.is_dir():
        parser.error(f"{options.folder} is a file; name a folder for the {command}")
    for start in options.sliders:
        if not any(path.name.startswith(start) for path in lessons):
            parser.error(f"no lesson starts with {start!r}; give two digits, such as 03")
    chosen = [path for path in lessons if path.name.startswith(tuple(options.sliders))]
    return options.folder.resolve(), chosen


def build(root: Path, folder: Path, with_sliders: list[Path], live: str | None = None) -> None:
    """Build the book of the course in `root`; `live` is as in `pages.stage`."""
    drawn = frames.draw(with_sliders, root / "build" / "frames")
    with tempfile.TemporaryDirectory() as name:
        # Built apart, because myst-nb leaves working files beside its output.
        scratch = Path(name)
        source, book = scratch / "source", scratch / "book"
        pages.stage(root, source, book, drawn, live)
        settings = ["-c", str(root / "docs"), "-d", str(scratch / "doctrees")]
        settings += _bring_mathjax(root, book)
        status = subprocess.call([*SPHINX, *settings, str(source), str(book)], cwd=root)
        if not (book / "index.html").exists():
            raise frames.BookError("Sphinx failed, for the reason above.")
        _restore_downloads(root, book)
        shutil.rmtree(folder / figures.PICTURES, ignore_errors=True)
        shutil.copytree(book, folder, dirs_exist_ok=True)
    if status:
        raise frames.BookError(f"The book in {folder} has the faults listed above.")


def _bring_mathjax(root: Path, book: Path) -> list[str]:
    """Copy a local MathJax into the book, if there is one; return Sphinx's options for it."""
    if not (root / MATHJAX).is_dir():
        print("Maths will load from the web. To include it: npm install --prefix build mathjax@3")
        return []
    script, *folders = MATHJAX_PARTS
    target = book / "_static" / "mathjax"
    for name in folders:
        shutil.copytree(root / MATHJAX / name, target / name)
    shutil.copy(root / MATHJAX / script, target)
    return ["-D", f"mathjax_path=mathjax/{script}"]


def _restore_downloads(root: Path, book: Path) -> None:
    """Let a page's download button give the notebook, and not its staged form."""
    for path, notebook in pages.notebooks(root).items():
        sheets.write(notebook, book / "_sources" / path)
