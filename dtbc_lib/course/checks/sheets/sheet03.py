"""Checks for sheet 03."""

import numpy as np

from .... import Mesh
from ...._input import Array
from ..diagnosis import close
from ..kinds import AnyExercise, Bound, Choice, Exercise, Fault, OpenExercise, Proof, Step
from ..trials import Case, Rng, between, number, numbers, uneven, whole

EXERCISES: dict[str, AnyExercise] = {}


def _mixed(U: Array, sigma: float) -> Array:
    return U[:-1] + sigma * np.diff(U, axis=0)


# 03.1 How much is damping?


def _damping_share(sigma: float, s: float) -> float:
    return 1 - 2 / (2 + (2 * sigma - 1) * s)


def _share_of_the_square(sigma: float, s: float) -> float:
    return _damping_share(sigma, s) / 2


def _none_for_crank_nicolson(share: float, sigma: float, s: float) -> bool:
    return sigma != 0.5 or close(share, 0)


def _is_a_fraction(share: float, sigma: float, s: float) -> bool:
    return -1e-12 <= share < 1


def _right_for_a_halving(share: float, sigma: float, s: float) -> bool:
    fall, damping = (1 - 0.5**2) / 2, 0.5**2 / 2
    return (sigma, s) != (1, 1) or close(share, damping / fall)


EXERCISES["03.1"] = Exercise(
    inputs=between((0.55, 1), (0.1, 5)),
    edges=[(1.0, 1.0), (1.0, 100.0), (0.5, 1.0)],
    right=_damping_share,
    mistakes={"The energy is half of the square.": _share_of_the_square},
    properties={
        "For sigma = 1/2 there is no damping.": _none_for_crank_nicolson,
        "For sigma >= 1/2 the fraction must lie between 0 and 1.": _is_a_fraction,
        "For sigma = s = 1, y goes from 1 to 1/2. Work out that step by hand, and compare.": (
            _right_for_a_halving
        ),
    },
    symbolic=True,
)

# 03.2 Robin's end meets both conditions


def _robin_sum(k: float, sigma: float, last: float, jumps: float) -> float:
    return -k / 2 * (last**2 + (2 * sigma - 1) * jumps)


def _undamped_sum(k: float, sigma: float, last: float, jumps: float) -> float:
    return _robin_sum(k, 0.5, last, jumps)


def _is_dissipative(total: float, k: float, sigma: float, last: float, jumps: float) -> bool:
    return total <= 1e-12


def _right_for_one_step(total: float, k: float, sigma: float, last: float, jumps: float) -> bool:
    return jumps != last**2 or close(total, -k * sigma * last * last)


EXERCISES["03.2"] = Exercise(
    inputs=between((0.5, 3), (0.55, 1), (-2, 2), (4, 9)),
    edges=[(2.0, 0.75, -3.0, 9.0), (1.0, 0.5, 0.0, 2.0), (0.0, 1.0, 1.0, 5.0)],
    right=_robin_sum,
    mistakes={"The damping term of (3.3) is missing.": _undamped_sum},
    properties={
        "The sum can never be positive: that is what (3.7) says.": _is_dissipative,
        "Try a history of one step, (0, last): work out its one term in (3.7), and compare.": (
            _right_for_one_step
        ),
    },
)

# 03.3 One step late


def _inspect_history(history: Array, sigma: float) -> None:
    if history.ndim != 1 or history.size < 2 or abs(history[0]) > 1e-12 * np.abs(history).max():
        raise Fault("Return a list of values that starts with 0.")
    total = -history[:-1] @ _mixed(history, sigma)
    if total <= 0:
        raise Fault(f"For sigma = {sigma:.2f} the sum in (3.6) is {total + 0:.3g}, not positive.")


EXERCISES["03.3"] = OpenExercise(
    inputs=[(0.7,), (1.0,), (1.3,)], edges=[(0.5,)], inspect=_inspect_history
)

# 03.4 The budget that would not close


def _run(rng: Rng) -> Case:
    nodes, levels = whole(rng, 3, 6), whole(rng, 3, 5)
    t = uneven(rng, levels)
    b, U = numbers(rng, 0.2, 3, nodes - 1), numbers(rng, -2, 2, (levels, nodes))
    return uneven(rng, nodes), t - t[0], b, U, number(rng, 0.1, 0.9)


def _conduction(
    x: Array,
    t: Array,
    b: Array,
    U: Array,
    sigma: float,
    *,
    squared_first: bool = False,
    equal_steps: bool = False,
) -> float:
    mesh = Mesh(x)
    slopes = mesh.backward(U)
    squares = _mixed(slopes**2, sigma) if squared_first else _mixed(slopes, sigma) ** 2
    tau = t[1] - t[0] if equal_steps else np.diff(t)
    return float(np.sum(tau * mesh.inner_cells(b, squares)))


def _swapped_levels(x: Array, t: Array, b: Array, U: Array, sigma: float) -> float:
    return _conduction(x, t, b, U, 1 - sigma)


def _is_a_sum_of_squares(total: float, *_run: object) -> bool:
    return total >= 0


def _flat_conducts_nothing(
    total: float, x: Array, t: Array, b: Array, U: Array, sigma: float
) -> bool:
    return bool(np.diff(_mixed(U, sigma)).any()) or close(total, 0)


def _right_for_one_implicit_step(
    total: float, x: Array, t: Array, b: Array, U: Array, sigma: float
) -> bool:
    return sigma != 1 or close(total, (t[1] - t[0]) * np.sum(b * np.diff(U[1]) ** 2 / np.diff(x)))


RAMP = np.array([0.0, 1.0, 3.0])

EXERCISES["03.4"] = Exercise(
    inputs=_run,
    edges=[
        (RAMP, RAMP, np.array([1.0, 2.0]), np.outer([1, -1, 1], RAMP), 0.5),
        (RAMP, np.array([0.0, 0.5]), np.array([1.0, 2.0]), np.outer([1, 2], RAMP), 1.0),
    ],
    right=_conduction,
    faults={
        "squared_first": "Mix the levels before you square.",
        "equal_steps": "The time steps are not equal.",
    },
    mistakes={"The weight sigma belongs to the newer level.": _swapped_levels},
    properties={
        "A sum of squares cannot be negative.": _is_a_sum_of_squares,
        "If every weighted level is flat, nothing is conducted.": _flat_conducts_nothing,
        "One step with sigma = 1 must give tau times the sum of b h slope^2 at the new level.": (
            _right_for_one_implicit_step
        ),
    },
)

# 03.5 The threshold


def _rod(rng: Rng) -> Case:
    cells = whole(rng, 2, 7)
    return uneven(rng, cells + 1), numbers(rng, 0.2, 3, cells)


def _threshold(x: Array, b: Array) -> float:
    return float(1 / Mesh(x).inner_cells(b[-1], 1 / b))


def _threshold_for_the_inflow(x: Array, b: Array) -> float:
    return float(b[-1] * _threshold(x, b))


def _safe_threshold(x: Array, b: Array) -> float:
    return float(b.min() / b[-1] / (x[-1] - x[0]))


def _right_for_one_material(k: float, x: Array, b: Array) -> bool:
    return bool(np.ptp(b)) or close(k * (x[-1] - x[0]), 1)


def _has_a_steady_state(k: float, x: Array, b: Array) -> bool:
    slopes = 1 / b
    return close(slopes[-1], k * np.diff(x) @ slopes)


EXERCISES["03.5"] = Exercise(
    inputs=_rod,
    edges=[(np.array([0.0, 2.0]), np.array([3.0])), (RAMP, np.array([2.0, 2.0]))],
    right=_threshold,
    bound=Bound(),
    mistakes={
        "The gain gives a slope; the inflow has the last cell's b too.": _threshold_for_the_inflow,
        "That is safe but not sharp: keep each b in its cell.": _safe_threshold,
    },
    properties={
        "In one material a straight line from 0 is steady at the threshold, whatever b is.": (
            _right_for_one_material
        ),
        "At your gain, the W with the same b times slope in all cells fails the last row.": (
            _has_a_steady_state
        ),
    },
)

# 03.6 One bad history

EXERCISES["03.6"] = Choice(
    right="a",
    wrong={
        "b": "The conditions are sufficient, not necessary. In the lesson every positive gain "
        "broke them, yet conduction kept the rod stable up to a gain of 1.",
        "c": "The equality is algebra, and holds for every boundary operator. The condition is "
        "only about the sign of one of its terms.",
        "d": "You cannot know beforehand which history a run will have, and round-off or an "
        "error in the data may excite any of them. That is why (3.6) asks for all.",
    },
)

# 03.7 The same limit, in the other norm


def _energy_change(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return (0.5 - sigma) * tau**2 * rate - tau * loss


def _damping_not_moved(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return _energy_change(tau, 1 - sigma, chi, rate, loss)


def _without_damping(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return -tau * loss


def _rate(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return rate


def _rate_bound(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return chi * loss


def _rate_on_both_sides(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return float(np.sqrt(chi * loss * rate))


def _change_bound(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return _energy_change(tau, sigma, chi, chi * loss, loss)


def _step(tau: float, *_: float) -> float:
    return tau


def _longest_step(tau: float, sigma: float, chi: float, rate: float, loss: float) -> float:
    return 1 / ((0.5 - sigma) * chi)


EXERCISES["03.7"] = Proof(
    inputs=between((0.05, 0.5), (0.05, 0.45), (2, 9), (0.5, 2), (1, 3)),
    edges=[(0.1, 0.0, 4.0, 3.0, 2.0)],
    steps=[
        Step(
            "the change of energy",
            _energy_change,
            {
                "The damping changes sign when it moves to the other side.": _damping_not_moved,
                "The damping term of (3.3) is missing.": _without_damping,
            },
        ),
        Step(
            "the bound on the rate",
            _rate_bound,
            {"True, but rate is still on both sides: divide, and square.": _rate_on_both_sides},
            Bound(on=_rate),
        ),
        Step("the bound on the change", _change_bound, bound=Bound(on=_energy_change)),
        Step("the longest step", _longest_step, bound=Bound(on=_step)),
    ],
)

# 03.8 Watch the outflow


def _end_and_history(rng: Rng) -> Case:
    history = np.append(0, numbers(rng, -2, 2, whole(rng, 3, 6)))
    return numbers(rng, -2, 2, whole(rng, 2, 8)), history, number(rng, 0.5, 1)


def _outflow_in_each_step(weights: Array, history: Array, sigma: float) -> Array:
    slopes = np.convolve(weights, history)[1 : history.size]
    return -slopes * _mixed(history, sigma)


def _outflow(weights: Array, history: Array, sigma: float) -> Array:
    return np.cumsum(_outflow_in_each_step(weights, history, sigma))


def _swapped_mixture(weights: Array, history: Array, sigma: float) -> Array:
    return _outflow(weights, history, 1 - sigma)


def _late_slopes(weights: Array, history: Array, sigma: float) -> Array:
    return _outflow(np.append(0, weights), history, sigma)


def _first_step_is_right(outflow: Array, weights: Array, history: Array, sigma: float) -> bool:
    return close(outflow[0], -weights[0] * sigma * history[1] ** 2)


EXERCISES["03.8"] = Exercise(
    inputs=_end_and_history,
    edges=[(np.array([-1.0]), np.array([0.0, 2.0, 3.0]), 1.0), (-RAMP - 1, RAMP, 0.5)],
    right=_outflow,
    mistakes={
        "Those are the terms. Return their running sum.": _outflow_in_each_step,
        "The weight sigma belongs to the newer level.": _swapped_mixture,
        "The slopes are one step late: weights[0] goes with the newest value.": _late_slopes,
    },
    properties={
        "The first step involves only weights[0] and history[1]: do it by hand, and compare.": (
            _first_step_is_right
        )
    },
)
