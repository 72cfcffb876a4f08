"""What is to be placed, and how a plan is scored."""

from __future__ import annotations

from typing import NamedTuple

from satenlace.core.arrays import Array
from satenlace.rf.intermod import product_counts

# With more carriers, a weight could outgrow the whole numbers that the search's floats hold.
MAX_CARRIERS = 2000
MAX_SLOTS = 100_000


class Problem(NamedTuple):
    carriers: int
    usable: Array  # one truth value for each slot
    pinned: Array


def products_on(slots: Array) -> tuple[Array, Array]:
    """How many 2A-B and how many A+B-C products fall on each carrier."""
    places = slots - slots.min()
    two, three = product_counts(places)
    return two[places + places.max()], three[places + places.max()]


def weights(slots: Array) -> Array:
    two, three = products_on(slots)
    total: Array = two + 4 * three
    return total
