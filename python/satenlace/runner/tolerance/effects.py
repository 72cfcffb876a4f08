"""What one input's spread does to a margin, and how those effects add up."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from satenlace.core.arrays import least
from satenlace.core.leaves import Leaf, leaves
from satenlace.core.result import Result
from satenlace.core.symbolic import Symbolic, untraced
from satenlace.core.tolerance import (
    Effect,
    Margins,
)
from satenlace.rf.laws import shift_and_variance
from satenlace.runner.tolerance.corners import NO_EFFECT, Corners, Sides

JUDGED = ("nominal_db", "mean_less_3_sigma_db", "worst_case_rss_db")  # each has its criterion


class Outcome(NamedTuple):
    result: Result
    numbers: dict[str, float]


def tabulated(result: Result) -> Iterator[Leaf]:
    for leaf in leaves(result, bulk=False, costly=False, blank=False):
        is_number = type(leaf.value) is float or type(untraced(leaf.value)) is float
        if is_number and leaf.line.tabulated:
            yield leaf


def is_change(change: Any, size: Any = 1.0) -> bool:
    """In a trace, what does not move now may move with other inputs."""
    return isinstance(change, Symbolic) or abs(change) > NO_EFFECT * max(abs(size), 1)


def moves(effect: Effect) -> bool:
    changes_db = untraced((effect.adverse_db, effect.favorable_db))
    return any(db is None or abs(db) > NO_EFFECT for db in changes_db)


def effect_of(corners: Corners[Outcome], each: Sides) -> Effect:
    law = corners.spreads[each.path].law
    bad, good = (x if x is None or is_change(x) else 0.0 for x in each.changes)
    shift, variance = (
        (None, None) if bad is None or good is None else shift_and_variance(law, bad, good)
    )
    return Effect(
        **corners.ends(each),
        law=law,
        adverse_db=bad,
        favorable_db=good,
        mean_db=shift,
        variance_db2=variance,
    )


def margins_of(nominal_db: float, effects: list[Any]) -> Margins:
    mean_db = sigma_db = three_sigma_db = rss_db = None
    if all(x.mean_db is not None for x in effects):
        mean_db = nominal_db + sum(x.mean_db for x in effects)
        sigma_db = sum(x.variance_db2 for x in effects) ** 0.5
        three_sigma_db = mean_db - 3 * sigma_db
        # The end that hurts counts, whatever its name.
        hurts_db = (least(x.adverse_db, x.favorable_db, 0.0) for x in effects)
        rss_db = nominal_db - sum(db**2 for db in hurts_db) ** 0.5
    return Margins(
        nominal_db=nominal_db,
        mean_db=mean_db,
        sigma_db=sigma_db,
        mean_less_3_sigma_db=three_sigma_db,
        worst_case_rss_db=rss_db,
    )
