"""The helpers that lessons rely on to fail when they should."""

import warnings

import numpy as np
import pytest

from dtbc_lib.course import (
    agree,
    axes,
    confirm,
    seattle_temperature,
    slider,
    sliders,
    warnings_heard,
)


@pytest.mark.parametrize(
    "got, expected",
    [(1e-20, 2e-20), (np.nan, 1), (1, np.inf), (np.ones((2, 1)), np.ones(2)), (1j, -1j)],
)
def test_agree_rejects(got, expected):
    with pytest.raises(AssertionError, match="not true: claim"):
        agree("claim", got, expected)


def test_confirm_rejects_a_falsehood_and_what_is_no_verdict():
    with pytest.raises(AssertionError, match="not true"):
        confirm("claim", [True, False])
    for vague in ([], 0.5, (x for x in [False]), "False"):
        with pytest.raises(TypeError, match="True or False"):
            confirm("claim", vague)


def test_a_slider_shows_and_raises_the_error_of_its_drawing():
    @slider("A line.", slope=[0, 1])
    def draw(slope=1):
        ax = axes("x", "y")
        ax.plot([0, 1 / slope])
        return ax

    with pytest.raises(ZeroDivisionError):
        sliders.made[-1][0].value = 0
    with pytest.raises(ValueError, match="needs an argument height"):
        slider("A line.", height=[0, 1])(draw)


def test_the_weather_record_is_whole():
    dates, celsius = seattle_temperature()
    assert (dates == np.arange("2012-01-01", "2016-01-01", dtype="datetime64[D]")).all()
    assert (
        celsius[0] == pytest.approx((12.8 + 5.0) / 2) and -10 < celsius.min() < celsius.max() < 35
    )


def test_warnings_are_heard_even_where_they_are_ignored_or_repeated():
    with warnings.catch_warnings(action="ignore"), warnings_heard() as heard:
        for _ in range(2):
            warnings.warn("take care", stacklevel=1)
    assert heard == ["take care"] * 2
