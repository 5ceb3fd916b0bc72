"""Turn a notebook's stored pictures into the book's figures and sliders."""

import json
import re
from base64 import b64decode
from html import escape
from pathlib import Path
from typing import Any

from PIL import Image

from dtbc_lib.course.sliders import FRAME_TIME

from .frames import BookError, Control, Slider

PICTURES = "_pictures"
DRAWS = re.compile(r"(?<![\w.])(show|diagrams\.\w+)\(|^@(slider|player)\b", re.MULTILINE)


def code_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def fold_drawing_code(notebook: Any) -> None:
    for cell in code_cells(notebook):
        if DRAWS.search(cell.source) and any(map(_is_picture, cell.outputs)):
            cell.metadata["tags"] = [*cell.metadata.get("tags", []), "hide-input"]


def place_pictures(notebook: Any, sliders: list[Slider], book: Path, name: str) -> None:
    """Save each picture under `book`, and put its HTML in its place.

    myst-nb would give all the pictures of a cell one alt text, and none of them controls.
    """
    folder = book / PICTURES / name
    folder.mkdir(parents=True, exist_ok=True)
    for place, cell in enumerate(code_cells(notebook)):
        waiting = [slider for slider in sliders if slider["cell"] == place]
        for count, output in enumerate(filter(_is_picture, cell.outputs)):
            file = folder / f"figure-{place}-{count}.png"
            file.write_bytes(b64decode(output.data["image/png"]))
            alt = output.metadata.get("image/png", {}).get("alt", "")
            html = _image(file, f"../{PICTURES}/{name}", alt)
            if waiting and waiting[0]["alt"] == alt:
                html = _slider(waiting.pop(0), f"../{PICTURES}/{name}", html)
            output.data, output.metadata = {"text/html": html}, {}
        if waiting:
            raise BookError(
                f"{name} has no stored picture for the slider in its code cell {place + 1}. "
                "Run `python course.py refresh` for it."
            )


def _is_picture(output: Any) -> bool:
    return "image/png" in output.get("data", {})


def _image(file: Path, address: str, alt: str) -> str:
    with Image.open(file) as picture:
        size = f'width="{picture.width}" height="{picture.height}"'
    return f'<img class="plot" src="{address}/{file.name}" alt="{escape(alt)}" {size}>'


def _slider(slider: Slider, address: str, image: str) -> str:
    """The markup that docs/book.js brings to life."""
    button = f'<button type="button" data-frame-time="{FRAME_TIME}">Play</button>'
    return (
        f'<div class="slider" data-frames="{address}/{slider["number"]}">'
        f'<div class="controls">{button if slider["plays"] else ""}'
        f"{''.join(map(_control, slider['controls']))}</div>"
        f'{image}<p role="alert"></p></div>'
    )


def _control(control: Control) -> str:
    name, labels, start = escape(control["name"]), control["labels"], control["start"]
    label = escape(labels[start])
    # Without autocomplete="off", a browser restores the handle on reload, but not the picture.
    return (
        f'<label><code>{name}</code><input type="range" max="{len(labels) - 1}" value="{start}" '
        f'autocomplete="off" aria-label="{name}" aria-valuetext="{label}" '
        f'data-labels="{escape(json.dumps(labels))}"><span class="value">{label}</span></label>'
    )
