"""`sweep`: a scenario over a grid, in one array evaluation where the study allows."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.errors import InputError, SatenlaceError, Warnings, said_once
from satenlace.core.grid import ERROR, Sweep
from satenlace.core.leaves import Leaf, leaves
from satenlace.core.progress import track
from satenlace.core.result import Line, Record, Result, lines
from satenlace.core.verdicts import is_links_margin
from satenlace.runner import api, saved
from satenlace.runner.arrays import takes_array
from satenlace.runner.axes import axis, check_size
from satenlace.runner.batch import Batch, Evaluated
from satenlace.runner.column_order import column_releases
from satenlace.runner.columns import Column, differs
from satenlace.runner.tolerance import Depth
from satenlace.scenario.address import Address
from satenlace.scenario.hints import did_you_mean
from satenlace.scenario.model import Draft
from satenlace.studies import study

MAX_SINGLE_RUNS = 100_000
MAX_WRITTEN_VALUES = 100_000_000
MAX_SHOWN_VALUES = 70_000_000  # fewer, since results that are asked for all vary, and take memory
# Blocks bound the memory that the working takes.
ARRAY_BLOCK, SINGLE_BLOCK = 1 << 18, 500
MOST_SHOWN = 4
RESULT = "result."  # before the name of a result that is also a varied key's
REQUIRED = "required of "  # before a margin's path. Such a column is used, and never written.


def sweep(
    source: api.Source,
    vary: Mapping[str, Any],
    *,
    show: Sequence[str] = (),
    overrides: api.Overrides = None,
) -> Sweep:
    """Compute a scenario at every combination of the varied keys' values.

    Args:
        source: The scenario, as anything that `load` takes.
        vary: Maps each dotted key to its values in the key's unit, as a sequence or as text such as
            "5:90:5".
        show: Dotted paths of the results to keep. By default all are kept.
        overrides: Dotted keys and their new values, as with `--set`. None removes a key.

    Returns: A Sweep, with one array for each varied key and each result. A point with no answer is
        masked. If no point has an answer, the error is raised.
    """
    return _Grid(api.draft(source, overrides), vary, show, every_column=True).swept()


def for_writing(
    source: api.Source,
    vary: Mapping[str, object],
    show: Sequence[str],
    overrides: api.Overrides,
    *,
    every_column: bool,
) -> Sweep:
    """A sweep for the command, which keeps only what it will write, and refuses too much."""
    grid = _Grid(api.draft(source, overrides), vary, show, every_column=every_column)
    columns = len(vary) + (len(show) or (every_column and grid.width())) + 1
    limit = MAX_SHOWN_VALUES if show else MAX_WRITTEN_VALUES
    if (show or every_column) and grid.size * columns > limit:
        raise InputError(
            f"The sweep would hold {grid.size} points of {columns} columns, over the limit of "
            f"{limit} values. Name the few results that you need with --show, or take a larger "
            "step."
        )
    return grid.swept()


def _addresses(draft: Draft, vary: Collection[str]) -> list[Address]:
    if not vary:
        raise InputError("Nothing is varied. Give at least one key with its values.")
    addresses = [draft.locate(typed) for typed in vary]
    if len({(address.path, address.part) for address in addresses}) < len(addresses):
        raise InputError(f"{' and '.join(vary)} name one key twice. Keep one.")
    return addresses


class _Grid:
    def __init__(
        self, draft: Draft, vary: Mapping[str, Any], show: Sequence[str], *, every_column: bool
    ) -> None:
        self.every_column = every_column
        self.columns: dict[str, Column | None] = {}  # None for a result that is not kept
        self.required: dict[str, Column] = {}  # what each margin that is shown is judged by
        self.releases: dict[str, int] = {}  # of each result's column
        self._orders: dict[tuple[str, ...], dict[str, int]] = {}
        self.show = show = [show] if isinstance(show, str) else show
        self.asked = {x.removeprefix(RESULT) for path in show for x in (path, path.lower())}
        addresses = _addresses(draft, vary)
        doubts = Warnings(warning for warning in draft.warnings if warning != saved.ONE_POINT)
        pairs = [axis(a, given, doubts) for a, given in zip(addresses, vary.values(), strict=True)]
        self.addresses, self.axes = [a for a, _ in pairs], [numbers for _, numbers in pairs]
        self.draft = replace(draft, warnings=tuple(doubts))
        self.shape = tuple(map(len, self.axes))
        self.size = math.prod(self.shape)
        check_size(self.size)
        self.depth = Depth.for_paths(self.asked) if show else Depth.SAMPLED
        self.in_arrays = self._takes_arrays(addresses)
        if not self.in_arrays:
            check_size(self.size, MAX_SINGLE_RUNS, " where each point is a run of its own")

    def _takes_arrays(self, addresses: list[Address]) -> bool:
        spreads = self._spreads()
        if spreads and (self.depth or any(a.path in spreads for a in addresses)):
            return False
        return study(self.draft.table["study"]).takes_arrays and all(map(takes_array, addresses))

    def _leaves(self, result: Result) -> Iterator[Leaf]:
        asked = any(_is_costly(result, path.strip().casefold()) for path in self.asked)
        costly = asked or (self.every_column and not self.show)
        found = {leaf.path: leaf for leaf in leaves(result, bulk=False, costly=costly)}
        if (paths := tuple(found)) not in self._orders:
            self._orders[paths] = column_releases(result, paths)
            self.releases |= self._orders[paths]
        yield from (found[path] for path in self._orders[paths])
        for path in filter(is_links_margin, self.asked or result._headlines):
            if path in found:
                yield found[path]._replace(path=REQUIRED + path, value=result._required_db(path))

    def _spreads(self) -> Collection[object]:
        """The keys that have one, at the first point that reads."""
        for index in np.unique(np.linspace(0, self.size - 1, 5, dtype=int)):
            with suppress(InputError):
                return self._point(index, Depth.NONE).scenario(0)._spreads
        return ()

    def _point(self, index: int, depth: Depth) -> Batch:
        at = np.unravel_index(index, self.shape)
        point = [numbers[i : i + 1] for numbers, i in zip(self.axes, at, strict=True)]
        return Batch(self.draft, self.addresses, point, 0, depth, self._leaves)

    def width(self) -> int:
        """About how many results a point has. A small sweep is not worth the asking."""
        for index in np.linspace(0, self.size - 1, 5, dtype=int) if self.size > 1000 else ():
            with suppress(SatenlaceError):
                result = self._point(index, self.depth).result(0)
                return sum(1 for _ in leaves(result, bulk=False))
        return 0

    def blocks(self, columns: list[Array]) -> Iterator[tuple[slice, Evaluated]]:
        step = ARRAY_BLOCK if self.in_arrays else SINGLE_BLOCK
        if self.in_arrays and self.size <= 4 * step:
            step = self.size  # one block needs no copy into the columns
        starts, advise = range(0, self.size, step), True
        with closing(track(starts if self.in_arrays else range(self.size), "Sweeping")) as ticks:
            for start in ticks if self.in_arrays else starts:
                parts = [column[start : start + step] for column in columns]
                block = Batch(self.draft, self.addresses, parts, start, self.depth, self._leaves)
                done = block.in_arrays() if self.in_arrays else block.point_by_point(ticks, advise)
                advise = advise and not done.answered
                yield slice(start, start + block.size), done

    def _keep(self, done: Evaluated, headlines: Sequence[str], varied: Collection[str]) -> None:
        asked = self.asked or {*headlines, *varied}
        for places, leaf in done.leaves:
            if leaf.path.startswith(REQUIRED):
                margin = leaf.path.removeprefix(REQUIRED)
                self.required.setdefault(margin, Column(leaf, self.size)).put(places, leaf.value)
                continue
            path = RESULT + leaf.path if leaf.path in varied else leaf.path
            if path not in self.columns:
                wanted = leaf.path in asked or (self.every_column and not self.show)
                self.columns[path] = Column(leaf._replace(path=path), self.size) if wanted else None
            if column := self.columns[path]:
                column.put(places, leaf.value)

    def _results(self, varied: Mapping[str, Leaf], errors: Leaf) -> dict[str, Leaf]:
        results = {path: column.finished() for path, column in self.columns.items() if column}
        twins = {key: results[RESULT + key] for key in varied if RESULT + key in results}
        # A result that only repeats its key is left out, unless it is asked for as a result.
        last = {x.path: x for key, x in twins.items() if differs(x.value, varied[key].value)}
        if self.show:
            paths = [_column(path, {**self.columns, **twins}) for path in self.show]
            return {p: results[p] for p in paths if p not in varied} | {ERROR: errors} | last
        own = {path: leaf for path, leaf in results.items() if not path.startswith(RESULT)}
        # The column of errors was the last of a release, and stays where it was.
        own[ERROR] = errors
        return dict(sorted(own.items(), key=lambda item: self.releases.get(item[0], 0))) | last

    def _shown(self, results: Mapping[str, Leaf], headlines: Sequence[str]) -> list[str]:
        if self.show:
            return [path for path in results if path != ERROR]
        columns = {path: results[path].value for path in headlines if path in results}
        # Of results that are words, only one that changes is worth a column.
        worth = [p for p, c in columns.items() if c.dtype.kind in "fi" or c.strides != (0,)]
        return [*worth[:MOST_SHOWN], *(path for path in results if path.startswith(RESULT))]

    def swept(self) -> Sweep:
        inputs = [a.ravel() for a in np.meshgrid(*self.axes, indexing="ij", copy=False)]
        varied = {
            a.typed: Leaf(a.typed, a.key.name, Line(a.typed), column)
            for a, column in zip(self.addresses, inputs, strict=True)
        }
        errors = Column(Leaf(ERROR, ERROR, Line("Error"), None), self.size)
        origin, warnings, answered = None, list[str](), 0
        with api.naming(self.draft.name):
            for rows, done in self.blocks(inputs):
                errors.put(rows, done.errors)
                answered += done.answered
                warnings += done.warnings
                if isinstance(done.sample, Result):
                    origin, headlines = origin or done.sample._origin, done.sample._headlines
                    self._keep(done, headlines, varied)
                elif not rows.start:
                    failure = done.sample
            if origin is None:
                raise failure
        reasons = np.ma.getdata(errors.finished().value)
        results = self._results(varied, errors.leaf._replace(value=reasons))
        warnings = said_once(warnings)
        if unanswered := self.size - answered:
            reason = next(filter(None, reasons))
            warnings.append(f"{unanswered} of {self.size} points have no answer. {reason}")
        return Sweep(
            shape=self.shape,
            _varied=tuple(varied),
            _columns=varied | results,
            _shown=tuple(self._shown(results, headlines)),
            _answered=answered,
            _required={path: column.finished().value for path, column in self.required.items()},
            warnings=tuple(warnings),
            _origin=origin,
        )


def _column(path: str, columns: Mapping[str, object]) -> str:
    for spelling in (path, path.lower()):
        if spelling in columns:
            return spelling
    advice = did_you_mean(path, columns, "Its CSV or JSON lists them all.")
    raise InputError(f"{path} is not a result of this sweep. {advice}")


def _is_costly(record: Record, path: str) -> bool:
    """Whether a line, or a part above it, is worked out only when it is read."""
    name, _, rest = path.removeprefix(RESULT).partition(".")
    if name not in lines(record):
        return False
    if lines(record)[name].costly:
        return True
    part = getattr(record, name)
    return isinstance(part, Record) and _is_costly(part, rest)
