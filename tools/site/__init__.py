"""The web book, with a JupyterLite in which the whole course runs."""

from pathlib import Path

from ..book import building
from . import lite


def build(root: Path, folder: Path, with_sliders: list[Path]) -> None:
    lite.build(root, folder / "live")
    building.build(root, folder, with_sliders, live="live/lab/index.html")
