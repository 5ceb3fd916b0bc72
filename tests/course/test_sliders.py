"""The player, as far as it can be tested without a browser."""

import pytest

from dtbc_lib.course import axes, player, sliders


def line(slope=0.9):
    ax = axes("x", "y")
    ax.plot([0, slope])
    return ax


def test_a_player_starts_near_the_default_and_redraws():
    assert player("A line.", slope=[0, 1, 2])(line) is line
    control, image = sliders.made[-1]
    first = bytes(image.value)
    assert control.value == 1
    control.value = 2
    assert bytes(image.value) != first


@pytest.mark.parametrize("choices", [{}, {"slope": [0, 1], "height": [0, 1]}])
def test_a_player_takes_one_keyword(choices):
    with pytest.raises(ValueError, match="exactly one keyword"):
        player("A line.", **choices)


def test_a_control_needs_values():
    with pytest.raises(ValueError, match="slope needs at least one value"):
        player("A line.", slope=[])(line)
