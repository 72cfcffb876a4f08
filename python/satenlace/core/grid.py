"""The result of a sweep: one column for each varied key and each result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.figure import Chart, Contours, Figure, Mark, Series
from satenlace.core.result import Leaf, Result, Verdict, hidden, plain

ERROR = "error"
MOST_CURVES = 8


class Sweep(Result, Mapping[str, Array]):
    """Reads like a dict from dotted path to array, one entry for each point of the grid.

    The last varied key changes fastest, so `column.reshape(sweep.shape)` restores the grid.
    Points with no answer are masked, and the column "error" says why.
    """

    shape: tuple[int, ...]
    _varied: tuple[str, ...] = hidden()
    _columns: Mapping[str, Leaf] = hidden()
    _shown: tuple[str, ...] = hidden()  # the results worth showing to a person, best first
    _answered: int = hidden()

    def __getitem__(self, path: str) -> Array:
        column: Array = self._columns[path].value
        return column

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sweep) and self._results() == other._results()

    def __len__(self) -> int:
        return len(self._columns)

    def _results(self) -> dict[str, Any]:
        return {
            path: plain(leaf.value.tolist()) if leaf.value.dtype == object else leaf.value.tolist()
            for path, leaf in self._columns.items()
        }

    def _verdict(self) -> Verdict:
        points = len(self[ERROR])
        text = f"{points} points"
        if self._answered < points:
            text += f", {points - self._answered} with no answer"
        if not self._shown:
            return Verdict(text + ".")
        path = self._shown[0]
        column = self[path]
        text += f". {path} runs from {column.min():.5g} to {column.max():.5g}"
        if path.endswith("margin_db"):
            closing = np.count_nonzero(np.ma.filled(column >= 0, False))
            text += f", and is zero or more at {closing} of them"
        return Verdict(text + ".")

    def _figures(self) -> Sequence[Figure]:
        axes = [(key, size) for key, size in zip(self._varied, self.shape, strict=True) if size > 1]
        if not self._shown or not 1 <= len(axes) <= 2:
            return ()
        path, sizes = self._shown[0], [size for _, size in axes]
        label, is_margin = self._columns[path].line.label, path.endswith("margin_db")
        values = np.ma.filled(self[path].astype(float), np.nan).reshape(sizes)
        x_key = axes[0][0]
        x = self[x_key].reshape(sizes[0], -1)[:, 0]
        names = [str(name) for name in x] if x.dtype == object else []
        x = np.arange(len(x)) if names else x
        order = np.argsort(x)
        x, values = x[order], values[order]
        title = f"{label} against {' and '.join(key for key, _ in axes)}"
        series = [Series("", x, values, "points" if names else "line")]
        if len(axes) == 2:
            y_key = axes[1][0]
            y = self[y_key].reshape(sizes)[0]
            if not names and y.dtype != object:
                order = np.argsort(y)
                return [
                    Contours(title, x_key, y_key, path, x, y[order], values[:, order], is_margin)
                ]
            series = [Series(str(y[i]), x, values[:, i], series[0].style) for i in range(len(y))][
                :MOST_CURVES
            ]
            if len(y) > MOST_CURVES:
                title += f" (first {MOST_CURVES} of {len(y)})"
        marks = [Mark("zero margin", y=0)] if is_margin else []
        return [Chart(title, x_key, path, series, marks, x_names=names)]
