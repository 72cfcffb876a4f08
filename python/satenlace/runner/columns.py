"""A sweep's columns. A point with no value is masked, and holds NaN or None under its mask."""

from __future__ import annotations

from typing import Any

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.leaves import Leaf


class Column:
    """One result over a whole sweep, filled in a block at a time.

    While every point has the same value, it takes no memory.
    """

    def __init__(self, leaf: Leaf, size: int) -> None:
        self.leaf, self.size = leaf._replace(value=None), size
        self.same: Any = None
        self.alike = 0  # how many points, from the first, have that value
        self.data: Array | None = None
        self.missing: Array | None = None

    def put(self, places: slice | Array, values: object) -> None:
        """`values` is one for all the places, or an array with one for each."""
        if isinstance(values, np.ndarray):
            if len(values) == self.size and not np.ma.is_masked(values):
                self.data = np.ma.getdata(values)
            elif len(values):
                self._change(places, values)
            return
        still_same = self.data is None and (not self.alike or values == self.same)
        if still_same and isinstance(places, slice) and places.start == self.alike:
            self.same, self.alike = values, places.stop
        elif values is not None:
            self._change(places, values)

    def _change(self, places: slice | Array, values: object) -> None:
        if self.data is None and self.same is not None:
            self._store(slice(self.alike), _as_array(self.same))
        self._store(places, _as_array(values))

    def _store(self, places: slice | Array, values: Array) -> None:
        if self.data is None or self.missing is None:
            self.data, self.missing = np.empty(self.size, values.dtype), np.ones(self.size, bool)
        self.data = self.data.astype(np.result_type(self.data, values), copy=False)
        self.data[places], self.missing[places] = np.ma.getdata(values), np.ma.getmask(values)

    def finished(self) -> Leaf:
        if self.data is None and (self.same is None or self.alike == self.size):
            return self.leaf._replace(value=np.broadcast_to(_as_array(self.same), self.size))
        if self.data is None:
            self._store(slice(self.alike), _as_array(self.same))
        data, missing = np.asarray(self.data), self.missing
        if missing is None or not missing.any():
            return self.leaf._replace(value=data)
        # A count has no NaN, so a count with gaps is held as real numbers.
        whole = data.dtype.kind == "i"
        data = data.astype(float) if whole else data
        data[missing] = gap = {"f": np.nan, "b": False}.get(data.dtype.kind)
        return self.leaf._replace(
            value=np.ma.array(data, mask=missing, fill_value=gap), whole=whole
        )


def differs(column: Array, given: Array) -> bool:
    """Whether a column has other values than these, where it has any."""
    if column.dtype.kind in "fi" and given.dtype.kind in "fi":
        is_copy = np.array_equal(column, given)  # the usual case, and many times quicker to tell
        return not (is_copy or np.ma.allclose(column, given, rtol=1e-9, atol=1e-12))
    if column.strides == (0,) and column[0] is None:
        return False
    pairs = zip(column.tolist(), given.tolist(), strict=True)
    return any(cell not in (None, typed, (typed,)) for cell, typed in pairs)


def _as_array(values: object) -> Array:
    if isinstance(values, np.ndarray):
        return values
    single = np.array(values) if isinstance(values, float | int) else np.empty((), object)
    single[()] = values
    return single
