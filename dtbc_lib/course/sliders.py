"""Sliders that leave a picture behind, for readers and tools that run no kernel."""

import inspect
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Rational
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes

from .plots import publish, render

Drawing = Callable[..., Axes]
# The least time for which a player shows a frame, in milliseconds.
FRAME_TIME = 150


@dataclass(frozen=True)
class _Panel:
    """A drawing and its controls, one for each argument that varies."""

    draw: Drawing
    controls: dict[str, Any]
    alt: str
    plays: bool

    def picture(self) -> bytes:
        return render(self.draw(**{name: control.value for name, control in self.controls.items()}))


# Every control made in this kernel with the picture it redraws, so that tests can move them.
made: list[tuple[Any, Any]] = []
# Every panel made in this kernel, so that the book can draw all its positions.
_panels: list[_Panel] = []


def slider(alt: str, **choices: Iterable[Any]) -> Callable[[Drawing], Drawing]:
    """Decorate a function that returns axes, and show it with a slider for each keyword.

    A keyword lists the values of the function's argument of that name. The slider starts
    at the value nearest to the argument's default. `alt` describes the picture.
    """
    return _decorator(alt, choices, plays=False)


def player(alt: str, **choices: Iterable[Any]) -> Callable[[Drawing], Drawing]:
    """Like `slider` with exactly one keyword, and a play button that runs through its values."""
    if len(choices) != 1:
        raise ValueError(f"a player needs exactly one keyword, and got {list(choices)}")
    return _decorator(alt, choices, plays=True)


def _decorator(
    alt: str, choices: Mapping[str, Iterable[Any]], plays: bool
) -> Callable[[Drawing], Drawing]:
    def attach(draw: Drawing) -> Drawing:
        controls = {
            name: _control(name, list(values), _default(draw, name))
            for name, values in choices.items()
        }
        _display(_Panel(draw, controls, alt, plays))
        return draw

    return attach


def _default(draw: Drawing, name: str) -> Any:
    parameter = inspect.signature(draw).parameters.get(name)
    if parameter is None or parameter.default is inspect.Parameter.empty:
        raise ValueError(f"{draw.__name__} needs an argument {name} with a default value")
    return parameter.default


def _control(name: str, values: list[Any], start: float) -> Any:
    if not values:
        raise ValueError(f"the slider for {name} needs at least one value")
    return widgets.SelectionSlider(
        options=[(str(v) if isinstance(v, Rational) else f"{v:.4g}", v) for v in values],
        value=min(values, key=lambda value: abs(value - start)),
        description=name,
        continuous_update=False,
        layout={"width": "28em"},
    )


def _display(panel: _Panel) -> None:
    began = time.perf_counter()
    first = panel.picture()
    seconds = time.perf_counter() - began
    image = widgets.Image(value=first, format="png", layout={"max_width": "100%"})
    complaint = widgets.Label()

    def redraw(_change: object) -> None:
        try:
            image.value, complaint.value = panel.picture(), ""
        except Exception as error:  # JupyterLab would hide it in the log
            complaint.value = f"{type(error).__name__}: {error}"
            raise

    rows = []
    for control in panel.controls.values():
        control.observe(redraw, names="value")
        made.append((control, image))
        rows.append(_with_play_button(control, seconds) if panel.plays else control)
    box = widgets.VBox([*rows, image, complaint], layout={"align_items": "flex-start"})
    _panels.append(panel)
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    publish(first, panel.alt, {"application/vnd.jupyter.widget-view+json": view})


def _with_play_button(control: Any, seconds_to_draw: float) -> Any:
    # Frames that come faster than the kernel draws them are dropped.
    interval = min(max(round(1000 * seconds_to_draw), FRAME_TIME), 4 * FRAME_TIME)
    last = len(control.options) - 1
    button = widgets.Play(value=control.index, max=last, interval=interval, show_repeat=False)
    widgets.jslink((button, "value"), (control, "index"))
    return widgets.HBox([button, control], layout={"flex_flow": "row wrap"})
