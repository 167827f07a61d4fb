"""The functions that the method is written in. Each returns a figure."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

from calc.figures import operations as op
from calc.figures.figure import Figure, Operand, lift, make


def listed(figures: Iterable[Operand]) -> Figure:
    """Several figures as one operand, like a range of cells."""
    members = tuple([each if type(each) is Figure else lift(each) for each in figures])
    return Figure(tuple([each.value for each in members]), op.LIST, members)


def carry(figure: Figure) -> Figure:
    """The same value, brought forward from the exhibit that derives it."""
    return Figure(figure.value, op.CARRY, (figure,))


def rounded(figure: Figure, places: int = 0) -> Figure:
    """Half away from zero.

    >>> rounded(lift(2017) / 2).value
    Decimal('1009')
    """
    value = None if figure.value is None else op.round_decimal(figure.value, places)
    return Figure(value, op.ROUND, (figure, lift(places)))


def rounded_up(figure: Figure, places: int = 0) -> Figure:
    return make(op.ROUND_UPWARD, figure, places)


def cut(figure: Figure, places: int = 0) -> Figure:
    """Drop the digits beyond `places`."""
    return make(op.CUT, figure, places)


def total(figures: Iterable[Operand]) -> Figure:
    members = listed(figures)
    return Figure(op.add_up(members.value), op.SUM, (members,)) if members.operands else lift(0)


def added(figures: Iterable[Figure]) -> Figure:
    """a + b + …, which unlike a total is undefined if any of them is."""
    return reduce(Figure.__add__, figures)


def multiplied(first: Figure, *others: Figure | None) -> Figure:
    """a × b × …, of those that the filing has."""
    return reduce(Figure.__mul__, filter(None, others), first)


def product(figures: Iterable[Operand]) -> Figure:
    return make(op.PRODUCT, listed(figures))


def mean(figures: Iterable[Operand]) -> Figure:
    """The simple mean of those that are defined."""
    return make(op.MEAN, listed(figures))


def count(figures: Iterable[Operand]) -> Figure:
    """How many are defined."""
    return make(op.COUNT, listed(figures))


def middle(*figures: Operand) -> Figure:
    return make(op.MEDIAN, listed(figures))


def least(*figures: Operand) -> Figure:
    return make(op.LEAST, listed(figures))


def greatest(*figures: Operand) -> Figure:
    return make(op.GREATEST, listed(figures))


def ln(figure: Operand) -> Figure:
    return make(op.LN, figure)


def exp(figure: Operand) -> Figure:
    return make(op.EXP, figure)


def sqrt(figure: Operand) -> Figure:
    return make(op.SQRT, figure)


def normal_quantile(share: Operand) -> Figure:
    return make(op.NORMAL_QUANTILE, share)


def student_bound(outside: Operand, degrees: Operand) -> Figure:
    """The t that a share `outside` of the distribution passes, on one side or the other."""
    return make(op.STUDENT_BOUND, outside, degrees)


def above(a: Operand, b: Operand) -> Figure:
    """1 if a > b, otherwise 0."""
    return make(op.ABOVE, a, b)


def at_least(a: Operand, b: Operand) -> Figure:
    """1 if a ≥ b, otherwise 0."""
    return make(op.AT_LEAST, a, b)


def equals(a: Operand, b: Operand) -> Figure:
    return make(op.EQUALS, a, b)


def choose(test: Figure, yes: Operand, no: Operand) -> Figure:
    """A branch that stays a branch in the workbook. Python's `if` is for settings, not amounts."""
    return make(op.CHOOSE, test, yes, no)


def optional(figure: Figure) -> Figure:
    """Declare that a figure may be undefined: the workbook shows a dash, not an error."""
    return make(op.OPTIONAL, figure)


def otherwise(figure: Figure, fallback: Operand) -> Figure:
    return make(op.OTHERWISE, figure, fallback)


def provided(known: Figure, figure: Figure) -> Figure:
    """The figure, but undefined wherever `known` is."""
    return make(op.PROVIDED, known, figure)


def forecast(x: Operand, ys: Sequence[Figure], xs: Sequence[Figure]) -> Figure:
    return make(op.FORECAST, x, listed(ys), listed(xs))


def slope(ys: Sequence[Figure], xs: Sequence[Figure]) -> Figure:
    return make(op.SLOPE, listed(ys), listed(xs))


def r_squared(ys: Sequence[Figure], xs: Sequence[Figure]) -> Figure:
    return make(op.R_SQUARED, listed(ys), listed(xs))


def look_up(x: Figure, thresholds: Figure, results: Figure) -> Figure:
    """The result on the highest row that x reaches. Both lists run from the top row down."""
    return Figure(
        op.look_up(x.value, thresholds.value, results.value), op.LOOK_UP, (x, thresholds, results)
    )


def rate_of_return(yearly_flows: Sequence[Figure], guess: Figure) -> Figure:
    return make(op.RATE_OF_RETURN, listed(yearly_flows), guess)
