"""Where smooth functions of time peak and cross a level, many at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Array

RESOLUTION_S = 1e-3
PEAK_RESOLUTION_S = 0.02


def spread(counts: Array) -> tuple[Array, Array]:
    """For so many items of each owner: each item's owner, and its place among that owner's."""
    whose = np.repeat(np.arange(len(counts)), counts)
    return whose, np.arange(len(whose)) - (np.cumsum(counts) - counts)[whose]


class Samples(NamedTuple):
    """Times in order, which cover some spans from end to end."""

    times_s: Array
    span: Array  # of each sample
    firsts: Array  # each span's first sample
    lasts: Array

    @classmethod
    def over(cls, spans_s: Array, step_s: float | Array, least: int = 2) -> Samples:
        lengths_s = spans_s[:, 1] - spans_s[:, 0]
        steps = np.maximum(np.ceil(lengths_s / step_s), least).astype(int)
        span, turn = spread(steps + 1)
        lasts = np.cumsum(steps + 1) - 1
        times_s = spans_s[span, 0] + (lengths_s / steps)[span] * turn
        times_s[lasts] = spans_s[:, 1]
        return cls(times_s, span, lasts - steps, lasts)

    def neighbours(self, index: Array) -> tuple[Array, Array]:
        """At a span's end, a sample is its own neighbour."""
        span = self.span[index]
        return np.maximum(index - 1, self.firsts[span]), np.minimum(index + 1, self.lasts[span])

    def greatest(self, values: Array) -> Array:
        """In each span, the first sample that has its greatest value."""
        tops = np.flatnonzero(values == np.maximum.reduceat(values, self.firsts)[self.span])
        first: Array = tops[np.searchsorted(tops, self.firsts)]
        return first


def roots(
    value: Callable[[Array, Array], Array],
    ends_s: Array,
    at_ends: Array,
    resolution: float = RESOLUTION_S,
) -> Array:
    """One in each bracket, by Anderson and Björck's false position.

    `value` takes times and the numbers of their brackets. The others have a row for each end.
    """
    (a, b), (at_a, at_b) = ends_s, at_ends
    found, which = np.array(b), np.arange(len(b))
    for round_ in range(60):
        # Halving now and then guards against a kink, on which false position would stall.
        c = (a + b) / 2 if round_ % 4 == 3 and round_ > 4 else b - at_b * (b - a) / (at_b - at_a)
        found[which] = c
        go = (abs(c - b) > resolution) | (round_ == 0) & (at_b != 0)
        if not go.any():
            break
        which, a, b, c, at_a, at_b = (x[go] for x in (which, a, b, c, at_a, at_b))
        at_c = value(c, which)
        same, scale = (at_c > 0) == (at_b > 0), 1 - at_c / at_b
        at_a = np.where(same, at_a * np.where(scale > 0, scale, 0.5), at_b)
        a, b, at_b = np.where(same, a, b), c, at_c
    return found


def climb(
    value: Callable[[Array, Array], Array],
    ends_s: Array,
    start_s: Array,
    at_start: Array,
    settled: Callable[[Array, Array, Array], Array] | None = None,
) -> tuple[Array, Array]:
    """The time and value of the one peak in each bracket.

    `settled` takes values, reaches in time and bracket numbers, and says which may stop early.
    """
    best_s, best = np.array(start_s), np.array(at_start)
    reach_s, which = abs(ends_s - start_s).max(axis=0, initial=0), np.arange(len(best))
    while True:
        go = reach_s > PEAK_RESOLUTION_S
        go &= ~settled(best[which], reach_s, which) if settled else True
        which, reach_s = which[go], reach_s[go] / 2
        if not len(which):
            return best_s, best
        centre_s = best_s[which]
        for side in (-1, 1):
            tried_s = np.clip(centre_s + side * reach_s, *ends_s[:, which])
            there = value(tried_s, which)
            better = there > best[which]
            best_s[which[better]], best[which[better]] = tried_s[better], there[better]


def vertex(value: Callable[[Array], Array], spans_s: Array, start_s: Array, step_s: float) -> Array:
    """The time of a smooth peak within a step of each start, by three ever closer parabolas."""
    reach_s = np.minimum(step_s, np.diff(spans_s)[:, 0] / 2)
    for _ in range(3):
        centre_s = np.clip(start_s, spans_s[:, 0] + reach_s, spans_s[:, 1] - reach_s)
        before, here, after = (value(centre_s + side * reach_s) for side in (-1, 0, 1))
        bend = np.maximum(2 * here - before - after, 1e-300)
        start_s = centre_s + reach_s * np.clip((after - before) / 2, -2 * bend, 2 * bend) / bend
        reach_s = reach_s / 6
    return np.asarray(np.clip(start_s, *spans_s.T))


def derivatives(samples: Samples, values: Array) -> tuple[Array, Array]:
    """The first and second, of the parabola through each sample and its neighbours."""
    t, span = samples.times_s, samples.span
    middle = np.clip(np.arange(len(t)), samples.firsts[span] + 1, samples.lasts[span] - 1)
    before, after = (
        (values[middle + side] - values[middle]) / (t[middle + side] - t[middle])
        for side in (-1, 1)
    )
    second = 2 * (after - before) / (t[middle + 1] - t[middle - 1])
    return before + second * (t - (t[middle - 1] + t[middle]) / 2), second


class Steps(NamedTuple):
    """A function that is level between its changes."""

    times_s: Array
    values: Array  # before the first change, and after each

    def at(self, times_s: Array) -> Array:
        found: Array = self.values[np.searchsorted(self.times_s, times_s, "right")]
        return found

    def integral(self, times_s: Array) -> Array:
        """From the start, for a function that starts and ends at zero."""
        if not len(self.times_s):
            return np.zeros(np.shape(times_s))
        so_far = np.append(0, np.cumsum(np.diff(self.times_s) * self.values[1:-1]))
        found: Array = np.interp(times_s, self.times_s, so_far)
        return found

    def over(self, spans_s: Array) -> Array:
        """The integral over each of some spans."""
        return np.diff(self.integral(spans_s))[:, 0]

    @property
    def area(self) -> float:
        return float(np.diff(self.times_s) @ self.values[1:-1])

    @classmethod
    def during(cls, spans_s: Array) -> Steps:
        return cls(spans_s.ravel(), np.arange(spans_s.size + 1) % 2)

    def spans_s(self) -> Array:
        """Where it is above zero."""
        return self.times_s[np.diff(self.values > 0)].reshape(-1, 2)


def joined(operation: Callable[..., Array], *parts: Steps) -> Steps:
    """Each part's value follows from a count of its changes, which is quicker than a search."""
    times_s = np.concatenate([[-np.inf], *(part.times_s for part in parts)])
    owner = np.repeat(np.arange(-1, len(parts)), [1, *(len(part.times_s) for part in parts)])
    order = times_s.argsort(kind="stable")
    times_s, owner = times_s[order], owner[order]
    kept = np.ones(len(times_s), bool)  # the start, and the last of the changes at each time
    kept[1:-1] = times_s[1:-1] != times_s[2:]
    values = operation(*(x.values[(owner == n).cumsum()[kept]] for n, x in enumerate(parts)))
    changes = np.ones(len(values), bool)
    changes[1:] = values[1:] != values[:-1]
    return Steps(times_s[kept][changes][1:], values[changes])


NEVER = Steps(np.empty(0), np.zeros(1))


def greatest(parts: Sequence[Steps]) -> Steps:
    """At each time. Joining by halves keeps the work in proportion."""
    if len(parts) < 2:
        return parts[0] if parts else NEVER
    half = len(parts) // 2
    return joined(np.maximum, greatest(parts[:half]), greatest(parts[half:]))


def in_a_row(parts: Sequence[Steps]) -> Steps:
    """Of functions that follow each other in time, and each start and end at zero."""
    values = np.concatenate([parts[0].values[:1], *(part.values[1:] for part in parts)])
    return Steps(np.concatenate([part.times_s for part in parts]), values)


def union_s(spans_s: Array) -> Array:
    """The spans in which at least one of some others is running."""
    start_s, end_s = spans_s[np.argsort(spans_s[:, 0])].T
    end_s = np.maximum.accumulate(end_s)
    begins = np.ones(len(start_s), bool)
    begins[1:] = start_s[1:] > end_s[:-1]
    return np.stack([start_s[begins], end_s[np.roll(begins, -1)]], axis=1)


def bands(samples: Samples, values: Array, levels: Array) -> Steps:
    """How many of some rising levels a sampled curve has reached, at any time.

    Between samples it is a parabola, with the lesser bend of its two ends, which keeps a kink.
    """
    t, band = samples.times_s, np.searchsorted(levels, values, "right")
    changes, bend = np.diff(band), derivatives(samples, values)[1]
    index, turn = spread(abs(changes))
    rises = changes[index] > 0
    reached = band[index] + np.where(rises, turn + 1, -turn - 1)
    step_s, climb_ = t[index + 1] - t[index], values[index + 1] - values[index]
    share = (levels[reached - rises] - values[index]) / climb_
    one, other = bend[index], bend[index + 1]
    least = np.where(abs(one) < abs(other), one, other) * (one * other > 0)
    # share = s + k s (s - 1) rises from 0 to 1 only while |k| is at most 1.
    k = np.clip(least * step_s**2 / 2 / climb_, -1, 1)
    share = 2 * share / (1 - k + np.sqrt(np.maximum((1 - k) ** 2 + 4 * k * share, 0)) + 1e-300)
    times_s = np.maximum.accumulate(t[index] + np.minimum(share, 1) * step_s)
    return Steps(times_s, np.append(band[:1], reached))
