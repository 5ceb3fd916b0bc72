"""Sliders that leave a picture behind, for readers and tools that run no kernel."""

import inspect
from collections.abc import Callable, Iterable
from numbers import Rational
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes

from .plots import publish, render

Drawing = Callable[..., Axes]

# Every control made in this kernel with the picture it redraws, so that tests can move them.
made: list[tuple[Any, Any]] = []


def slider(alt: str, **choices: Iterable[Any]) -> Callable[[Drawing], Drawing]:
    """Decorate a function that returns axes, and show it with a slider for each keyword.

    A keyword lists the values of the function's argument of that name. The slider starts
    at the value nearest to the argument's default. `alt` describes the picture.
    """

    def attach(draw: Drawing) -> Drawing:
        parameters = inspect.signature(draw).parameters
        controls = {}
        for name, values in choices.items():
            if name not in parameters or parameters[name].default is inspect.Parameter.empty:
                raise ValueError(f"{draw.__name__} needs an argument {name} with a default value")
            controls[name] = _control(name, list(values), parameters[name].default)

        def picture() -> bytes:
            return render(draw(**{name: control.value for name, control in controls.items()}))

        first = picture()
        image = widgets.Image(value=first, format="png", layout={"max_width": "100%"})
        complaint = widgets.Label()

        def redraw(_change: object) -> None:
            try:
                image.value, complaint.value = picture(), ""
            except Exception as error:  # JupyterLab would hide it in the log
                complaint.value = f"{type(error).__name__}: {error}"
                raise

        for control in controls.values():
            control.observe(redraw, names="value")
            made.append((control, image))
        box = widgets.VBox(
            [*controls.values(), image, complaint], layout={"align_items": "flex-start"}
        )
        view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        publish(first, alt, {"application/vnd.jupyter.widget-view+json": view})
        return draw

    return attach


def _control(name: str, values: list[Any], start: float) -> Any:
    return widgets.SelectionSlider(
        options=[(str(v) if isinstance(v, Rational) else f"{v:.4g}", v) for v in values],
        value=min(values, key=lambda value: abs(value - start)),
        description=name,
        continuous_update=False,
        layout={"width": "28em"},
    )
