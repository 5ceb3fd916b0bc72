"""Draw every position of every slider, so that the book's sliders need no kernel."""

import hashlib
import json
import os
import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from importlib.metadata import version
from io import BytesIO
from itertools import product
from pathlib import Path
from typing import Any, TypedDict

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from PIL import Image
from traitlets.config import Config

import dtbc_lib
from dtbc_lib.course import sliders
from dtbc_lib.course.plots import render

from .. import sheets

SIZE_LIMIT = 15_000_000
INDEX = "sliders.json"
# The packages of the library on which no picture depends.
NEVER_DRAW = {"checks", "cli"}


class Control(TypedDict):
    name: str
    labels: list[str]
    start: int


class Slider(TypedDict):
    """Its picture for the positions i and j of two controls is the file `{number}-i-j.webp`."""

    number: int
    cell: int
    alt: str
    plays: bool
    controls: list[Control]


class BookError(Exception):
    """A reason why the book cannot be built, in words for the author."""


def draw(lessons: list[Path], cache: Path) -> dict[str, Path]:
    """The folder of pictures for each lesson by its name; only what `cache` lacks is drawn."""
    drawn_with = _drawing_digest()
    folders = {path: cache / path.stem / _digest(drawn_with, _code(path)) for path in lessons}
    missing = [path for path, folder in folders.items() if not folder.is_dir()]
    if missing:
        print(f"Drawing the sliders of {len(missing)} of {len(lessons)} lessons.", flush=True)
        # A process for each lesson, so that none sees what another has left behind.
        with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
            list(pool.map(_fill, missing, [folders[path] for path in missing]))
    named = {path.stem: folder for path, folder in folders.items()}
    _check_size(named)
    return named


def sliders_in(folder: Path) -> list[Slider]:
    return list(json.loads((folder / INDEX).read_text(encoding="utf-8")))


def _code(lesson: Path) -> list[str]:
    return [cell.source for cell in sheets.read(lesson).cells if cell.cell_type == "code"]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _drawing_digest() -> str:
    """A digest of all that a picture depends on, apart from its lesson."""
    library = Path(dtbc_lib.__file__).parent
    files = [
        path
        for path in library.rglob("*")
        if path.suffix in (".py", ".csv") and not NEVER_DRAW & set(path.relative_to(library).parts)
    ]
    contents = [path.read_bytes() for path in [*sorted(files), Path(__file__)]]
    return _digest(contents, [version(name) for name in ("numpy", "scipy", "matplotlib", "sympy")])


def _check_size(folders: dict[str, Path]) -> None:
    sizes = {
        name: sum(picture.stat().st_size for picture in folder.glob("*.webp"))
        for name, folder in folders.items()
    }
    if (total := sum(sizes.values())) > SIZE_LIMIT:
        largest = max(sizes, key=lambda name: sizes[name])
        raise BookError(
            f"The sliders' pictures take {total / 1e6:.1f} MB, and the limit is "
            f"{SIZE_LIMIT / 1e6:g} MB. Give some sliders fewer values: "
            f"{largest} takes the most, {sizes[largest] / 1e6:.1f} MB."
        )


def _fill(lesson: Path, folder: Path) -> None:
    """Make `folder` whole or not at all, and drop the lesson's older pictures."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as scratch:
        draft = Path(scratch).resolve() / "pictures"
        draft.mkdir()
        code = _code(lesson)
        try:
            with chdir(scratch):
                index = _run(code, draft)
        except Exception as error:
            where = "".join(f", {note}" for note in getattr(error, "__notes__", []))
            raise BookError(f"{lesson.name}{where}: {type(error).__name__}: {error}") from None
        (draft / INDEX).write_text(json.dumps(index), encoding="utf-8")
        if not folder.is_dir():  # another build may have drawn the same meanwhile
            os.rename(draft, folder)
    for other in folder.parent.glob("[!.]*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)


def _run(code: list[str], folder: Path) -> list[Slider]:
    """Run a lesson, and draw each slider before a later cell can change the names it uses."""
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    index: list[Slider] = []
    for cell, source in enumerate(code):
        with capture_output():
            try:
                shell.run_cell(source).raise_error()
                for panel in sliders._panels[len(index) :]:
                    _draw_positions(panel, folder, len(index))
                    index.append(_describe(panel, len(index), cell))
            except Exception as error:
                error.add_note(f"code cell {cell + 1}")
                raise
    return index


def _describe(panel: Any, number: int, cell: int) -> Slider:
    controls = [
        Control(name=name, labels=[label for label, _ in control.options], start=control.index)
        for name, control in panel.controls.items()
    ]
    return Slider(number=number, cell=cell, alt=panel.alt, plays=panel.plays, controls=controls)


def _draw_positions(panel: Any, folder: Path, number: int) -> None:
    options = {name: control.options for name, control in panel.controls.items()}
    for position in product(*(range(len(choices)) for choices in options.values())):
        values = {name: options[name][i][1] for name, i in zip(options, position, strict=True)}
        try:
            picture = render(panel.draw(**values))
        except Exception as error:
            error.add_note(", ".join(f"{name} = {value}" for name, value in values.items()))
            raise
        _save(picture, folder / ("-".join(map(str, [number, *position])) + ".webp"))


def _save(png: bytes, path: Path) -> None:
    # A plot has few colours, and a palette of them nearly halves the file.
    picture = Image.open(BytesIO(png)).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(path, lossless=True)
