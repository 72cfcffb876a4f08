"""Passes during which a site and a receiving station both see the satellite."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.progress import track
from satenlace.rf.constants import DAY_S
from satenlace.rf.geometry import place_vectors
from satenlace.rf.orbit import Orbit

STEPS_PER_ORBIT = 600
LONGEST_STEP_S = 60.0


class Place(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    altitude_m: float
    min_elevation_deg: float


class _Track(NamedTuple):
    position_m: Array  # x, y and z, each a row
    radius_m2: Array

    def clearance(self, place: Place) -> Array:
        """The sine of the elevation, less the sine of the mask."""
        origin, up = place_vectors(place.latitude_deg, place.longitude_deg, place.altitude_m)
        toward, height = np.stack([origin, up]) @ self.position_m
        distance = np.sqrt(self.radius_m2 - 2 * toward + origin @ origin)
        sine: Array = (height - origin @ up) / distance
        return sine - math.sin(math.radians(place.min_elevation_deg))


def mutual_passes(
    orbit: Orbit, station: Place | None, sites: Sequence[Place], duration_s: float
) -> Iterator[Array]:
    """For each site, rows of (start, end) in seconds. With no station, the site's own passes."""
    step_s = min(orbit.period_s / STEPS_PER_ORBIT, LONGEST_STEP_S)
    times_s = np.linspace(0, duration_s, math.ceil(duration_s / step_s) + 1)
    position_m = orbit.position_m(times_s).T
    path = _Track(np.ascontiguousarray(position_m), np.sum(position_m**2, axis=0))
    at_station = None
    if station:
        # Only the station's passes matter, with a sample either side to place their ends.
        at_station = path.clearance(station)
        keep = np.convolve(at_station > 0, np.ones(3), "same") > 0
        path = _Track(np.ascontiguousarray(position_m[:, keep]), path.radius_m2[keep])
        times_s, at_station = times_s[keep], at_station[keep]

    for site in track(sites, "Finding passes"):
        clearances = [path.clearance(site)] + ([] if at_station is None else [at_station])
        seen = np.logical_and.reduce([clearance > 0 for clearance in clearances])
        changes = np.flatnonzero(np.diff(seen, prepend=False, append=False))
        first, last = changes[::2], changes[1::2] - 1
        ends = [(first, np.maximum(first - 1, 0)), (last, np.minimum(last + 1, len(seen) - 1))]
        yield np.stack([_edge(times_s, clearances, *end) for end in ends], axis=1)


def _edge(times_s: Array, clearances: list[Array], inside: Array, outside: Array) -> Array:
    """Where the first mask is crossed, between a sample in view and its neighbour."""
    share = np.ones(len(inside))
    for clearance in clearances:
        above, below = clearance[inside], np.minimum(clearance[outside], 0)
        share = np.minimum(share, above / (above - below))
    edge_s: Array = times_s[inside] + share * (times_s[outside] - times_s[inside])
    return edge_s


def best_daily_pass_s(passes: Array, days: int) -> float:
    """The mean of each day's longest pass. A day with none counts as zero."""
    longest = np.zeros(days)
    lengths = passes[:, 1] - passes[:, 0]
    short = lengths <= DAY_S
    day = np.minimum(passes[short].mean(axis=1) // DAY_S, days - 1).astype(int)
    np.maximum.at(longest, day, lengths[short])
    # A pass that outlasts a day gives each day the part that falls in it.
    dawn_s = np.arange(days) * DAY_S
    for start_s, end_s in passes[~short]:
        longest = np.maximum(
            longest, np.minimum(end_s, dawn_s + DAY_S) - np.maximum(start_s, dawn_s)
        )
    return float(longest.mean())
