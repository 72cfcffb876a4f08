"""fortran/intermod/anneal.f in NumPy. It takes the same steps, bit for bit, only slower."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from satenlace.core.arrays import Array


def anneal(
    slots: Array, pins: int, barred: Array, width: int, level: float, draws: Array, noise: Array
) -> tuple[Array, Array, int, int]:
    """The last plan, the best one met, its worst weight, and the status."""
    m, slots = len(barred), slots.copy()
    weight, sums = np.zeros(m, np.float32), np.zeros(2 * m, np.float32)
    differences, taken = np.zeros((2, 3 * m), np.float32)  # index m stands for 0
    sum_rows, difference_rows = (sliding_window_view(t, width) for t in (sums, differences))
    mirror_rows = sliding_window_view(taken, 2 * width - 1)[:, ::2]

    def toggle(others: Array, slot: int, sign: int) -> None:
        def shift() -> None:
            weight[:] += sign * (differences[m - slot : 2 * m - slot] + sums[slot : slot + m])

        if sign > 0:
            shift()
        differences[m + others - slot] += 4 * sign
        differences[m + slot - others] += 4 * sign
        sums[slot + others] += 4 * sign
        sums[2 * slot] += sign
        mirrors = 2 * slot - others
        weight[mirrors[(mirrors >= 0) & (mirrors < m)]] += sign
        taken[m + slot] = sign > 0
        if sign < 0:
            shift()

    for index, slot in enumerate(slots.tolist()):
        toggle(slots[:index], slot, 1)
    best, least, others = slots.copy(), np.inf, slots[:-1]
    over = np.empty((len(slots), width), np.float32)
    for pick, window, offset in draws.T.tolist():
        index = pins + pick % (len(slots) - pins)
        slot, slots[index] = int(slots[index]), slots[-1]
        toggle(others, slot, -1)

        first = max(0, min(slot - window % width, m - width))
        here = slice(first, first + width)
        over[0] = weight[here] + sums[2 * first : 2 * (first + width) : 2]
        over[1:] = weight[others, None] + difference_rows[m + first - others]
        over[1:] += sum_rows[first + others] + mirror_rows[m + 2 * first - others]
        # A running sum rounds in the same order as the Fortran loop.
        cost = np.cumsum(np.maximum(over - np.float32(level), 0) ** 2, axis=0)[-1]
        start = offset % (len(noise) - width + 1)
        cost -= noise[start : start + width]
        cost[barred[here] + taken[m + first : m + first + width] > 0] = np.inf
        slots[-1] = slot = first + int(cost.argmin())
        toggle(others, slot, 1)
        if (worst := weight[slots].max()) < least:
            best, least = slots.copy(), worst
    return slots, best, int(least), 0
