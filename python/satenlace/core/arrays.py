"""Conditions and selections that work on scalars, arrays, traced values and missing values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from satenlace.core.symbolic import (
    NOTHING,
    Missing,
    Symbolic,
    asked,
    first_value,
    tracing,
    unless_missing,
    untraced,
)

Array: TypeAlias = NDArray[Any]
Real: TypeAlias = float | Array
Truth: TypeAlias = bool | np.bool_ | Array

T = TypeVar("T")
_where: Callable[..., Array] = np.where
size: Callable[[Real], Real] = abs  # type: ignore[assignment]  # quicker than np.abs on a float


def unboxed(value: Real) -> Real:
    """A NumPy scalar as a Python float, whose arithmetic and checks are several times quicker."""
    return float(value) if type(value) is np.float64 else value


def anywhere(condition: Truth) -> bool:
    """`np.any`, without its microseconds on a single value. A missing condition does not hold."""
    if type(condition) is bool:
        return condition
    if isinstance(condition, Missing):
        return False
    return bool(condition if type(condition) is np.bool_ else np.any(untraced(condition)))


def everywhere(condition: Truth) -> bool:
    return condition is True or not anywhere(negated(condition))


def negated(condition: Truth) -> Truth:
    """A single value stays a plain bool, on which `&` and `+` are many times quicker."""
    return not condition if isinstance(condition, bool | np.bool_) else np.logical_not(condition)


def first(value: object, where: Truth) -> object:
    """The value at the first point where a condition holds."""
    value, where = untraced((value, where))
    if isinstance(value, np.ndarray):
        values, mask = np.broadcast_arrays(value, where)
        return values[mask][0] if mask.ndim else values.item()
    return value


def either(condition: Truth, if_true: Real, if_false: Real) -> Real:
    """`np.where`, which leaves a single value as it is."""
    if condition is True or condition is False or type(condition) is np.bool_:
        return if_true if condition else if_false
    if isinstance(condition, np.ndarray | Missing):
        return unless_missing(_where, condition, if_true, if_false)
    chosen: Real = tracing.get().choose("if", condition, if_true, if_false)
    return chosen


def pick(number: Any, options: Sequence[Any]) -> Any:
    """The option of this number, counted from 0."""
    if type(number) is Missing:
        return number
    if isinstance(number, Symbolic):
        return tracing.get().choose("choose", number, *options)
    if not isinstance(number, np.ndarray):
        return options[int(number)]
    number = number.astype(int)
    if all(isinstance(option, str | None) for option in options):
        return np.array(options, object)[number]
    if all(isinstance(option, float | bool) for option in options):
        return np.array(options)[number]
    # An option that no point takes may be missing.
    first, *others = np.flatnonzero(np.bincount(number.ravel())).tolist()
    return reduce(lambda found, n: either(number == n, options[n], found), others, options[first])


def pick_fields(number: Any, options: Sequence[T]) -> T:
    """The same for named tuples, field by field."""
    first: Any = options[0]
    if isinstance(number, int) or all(option is first for option in options):
        return options[number if isinstance(number, int) else 0]
    if not hasattr(first, "_fields"):
        return pick(number, options)  # type: ignore[no-any-return]
    fields = zip(*options, strict=True)
    return first._make(pick_fields(number, each) for each in fields)  # type: ignore[no-any-return]


def minimum(one: Real, other: Real) -> Real:
    """`np.minimum`, without its microsecond on single values."""
    return min(one, other) if type(one) is type(other) is float else np.minimum(one, other)


def least(*values: Real) -> Real:
    """Of those that were asked for."""
    if len(values) == 1:
        return values[0]
    return reduce(minimum, asked(*values) or [first_value(*values)])


def name_of_least(values: Mapping[str, Real]) -> Any:
    """At each point. Of equals, it is the first."""
    number: Real = 0
    lowest, *others = values.values()
    for index, value in enumerate(others, 1):
        number, lowest = either(value < lowest, index, number), minimum(lowest, value)
    return pick(number, list(values))


def only(value: Any, where: Truth) -> Any:
    """The value where a condition holds. Elsewhere it is missing, or a masked point."""
    if where is True:
        return value
    if not anywhere(where):
        return where if isinstance(where, Missing) else NOTHING
    if not isinstance(where, np.ndarray) or isinstance(value, Missing) or where.all():
        return value
    values, mask = np.broadcast_arrays(value, where)
    return np.ma.array(values, mask=~mask)


def known(value: T | None) -> T:
    """A value that the input rules have already made compulsory."""
    if value is None:
        raise AssertionError("an input rule should have required this value")
    return value
