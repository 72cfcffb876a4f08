"""The rows of a design control table: each line's ends, mean and variance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from satenlace.core.leaves import Leaf
from satenlace.core.symbolic import untraced
from satenlace.core.tolerance import (
    Varied,
)
from satenlace.rf.laws import shift_and_variance
from satenlace.runner.tolerance.corners import Corners, Sides
from satenlace.runner.tolerance.effects import (
    Outcome,
    is_change,
    tabulated,
)
from satenlace.scenario import units


def varied_lines(
    corners: Corners[Outcome], sides: list[Sides], ends: list[Outcome | None], prefix: str
) -> Iterator[Varied]:
    """Each line's mean and variance follow from the inputs' effects on it, as the margin's do."""
    for leaf in tabulated(corners.nominal.result):
        if not leaf.path.startswith(prefix):
            continue
        moments, is_whole = _moments(corners, sides, leaf)
        stem, unit = units.split(leaf.name)
        owner = leaf.path.removeprefix(prefix).rpartition(leaf.name)[0].replace(".", ": ")
        table = "" if leaf.path.endswith(leaf.name) else f"{stem}: "
        laws, shifts, variances = zip(*moments, strict=True) if moments else ([None], (), ())
        yield Varied(
            key=leaf.path,
            label=f"{owner}{table}".replace("_", " ") + leaf.line.label,
            nominal=leaf.value,
            adverse=ends[0] and ends[0].numbers.get(leaf.path),
            favorable=ends[1] and ends[1].numbers.get(leaf.path),
            unit=unit.label if unit else "",
            law="several" if len(laws) > 1 else laws[0],
            mean=leaf.value + sum(shifts) if is_whole else None,
            variance=sum(variances, 0.0) if is_whole else None,
        )


def _moments(corners: Corners[Outcome], sides: list[Sides], leaf: Leaf) -> tuple[list[Any], bool]:
    """The law, shift and variance of each input that moves a line, and whether all ends have it."""
    moments: list[Any] = []
    for each in sides:
        bad, good = (end and end.numbers.get(leaf.path) for end in each.outcomes)
        if bad is None or good is None:
            return moments, False
        if type(bad) is type(good) is type(leaf.value) is float and bad == good == leaf.value:
            continue  # most inputs leave most lines alone
        changes, size = (bad - leaf.value, good - leaf.value), untraced(leaf.value)
        if is_change(changes[0], size) or is_change(changes[1], size):
            law = corners.spreads[each.path].law
            moments.append((law, *shift_and_variance(law, *changes)))
    return moments, True
