"""Teaching support for the lessons and sheets."""

from . import diagrams
from .checks import check, failing_inputs
from .claims import agree, confirm, table, warnings_heard
from .data import published_errors, seattle_temperature
from .plots import axes, budget, heatmap, panels, show
from .sliders import player, slider

__all__ = [
    "agree",
    "axes",
    "budget",
    "check",
    "confirm",
    "diagrams",
    "failing_inputs",
    "heatmap",
    "panels",
    "player",
    "published_errors",
    "seattle_temperature",
    "show",
    "slider",
    "table",
    "warnings_heard",
]
