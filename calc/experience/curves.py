"""Curves through development factors: two that smooth them, and two for a tail."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from calc.figures.figure import UNDEFINED, Figure, MethodError, lift, solved
from calc.figures.functions import ln, mean, optional, total

EQUATIONS = {
    "power": "y = a × (1 + x) ^ b",
    "log": "y = a + b × ln(x) ÷ x",
    "exponential": "ln(y) = a + b × x",
    "inverse_power": "ln(y) = a + b × ln(x)",
}
# What b multiplies, in the three curves that are straight lines after a change of variable.
_REGRESSOR: dict[str, Callable[[int], Figure]] = {
    "log": lambda x: ln(x) / x,
    "exponential": lift,
    "inverse_power": ln,
}


@dataclass(frozen=True)
class Fit:
    """A least-squares fit. At the best a and b both `proofs`, the normal equations, are zero."""

    form: str
    a: Figure
    b: Figure
    observed: dict[int, Figure]
    fitted: dict[int, Figure]
    residuals: dict[int, Figure]
    adjusted_r_squared: Figure
    proofs: tuple[Figure, Figure]


def _curve(form: str, a: Figure, b: Figure, x: int) -> Figure:
    return a * lift(1 + x) ** b if form == "power" else a + b * _REGRESSOR[form](x)


def _solve_power(xs: list[int], ys: list[float]) -> tuple[float, float]:
    """For any b the best a is known, so scan b and refine the best place found."""
    from scipy.optimize import brentq

    x, y = np.array(xs, dtype=float) + 1, np.array(ys)

    def best_a(b: float) -> float:
        return float(y @ x**b / (x**b @ x**b))

    def gradient(b: float) -> float:
        return float((y - best_a(b) * x**b) @ (x**b * np.log(x)))

    if not y.any():
        return 0.0, 0.0
    grid = np.linspace(-30, 5, 141)
    b = float(min(grid, key=lambda b: ((y - best_a(b) * x**b) ** 2).sum()))
    if gradient(b - 0.25) * gradient(b + 0.25) < 0:
        b = float(brentq(gradient, b - 0.25, b + 0.25, xtol=1e-14))
    return best_a(b), b


def fit(form: str, points: Mapping[int, Figure], reports: range, setting: str) -> Fit:
    """Fit the curve to the points that are defined, and read it at each of `reports`."""
    observed = {x: y for x, y in points.items() if y.value is not None}
    if len(observed) < 2:
        raise MethodError(
            setting,
            f"the {form} curve needs two points and has {len(observed)}; "
            "choose none and select the factors instead",
        )
    xs, ys = list(observed), [float(y) for y in observed.values()]
    if form == "power":
        a_value, b_value = _solve_power(xs, ys)
    else:
        b_value, a_value = np.polyfit([float(_REGRESSOR[form](x)) for x in xs], ys, 1)
    note = f"Least-squares fit of {EQUATIONS[form]}."
    a, b = (solved(value, note, *observed.values()) for value in (a_value, b_value))

    fitted = {x: _curve(form, a, b, x) for x in reports}
    residuals = {x: y - fitted[x] for x, y in observed.items()}
    n, centre = len(xs), mean(observed.values())
    unexplained = total(r**2 for r in residuals.values()) / total(
        (y - centre) ** 2 for y in observed.values()
    )
    adjusted = optional(1 - unexplained * (n - 1) / (n - 2)) if n > 2 else UNDEFINED
    if form == "power":
        by_a = total(r * lift(1 + x) ** b for x, r in residuals.items())
        by_b = total(r * fitted[x] * ln(1 + x) for x, r in residuals.items())
    else:
        by_a = total(residuals.values())
        by_b = total(r * _REGRESSOR[form](x) for x, r in residuals.items())
    return Fit(form, a, b, observed, fitted, residuals, adjusted, (by_a, by_b))
