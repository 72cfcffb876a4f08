"""A block of a sweep's points, worked out in one array evaluation or one point at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.errors import InputError, SatenlaceError, Warnings, said_once
from satenlace.core.leaves import Leaf
from satenlace.core.result import Result
from satenlace.runner import api
from satenlace.runner.arrays import with_value
from satenlace.runner.idle_inputs import idle_warnings
from satenlace.runner.tolerance import Depth
from satenlace.scenario import units
from satenlace.scenario.address import Address
from satenlace.scenario.model import Draft, Scenario
from satenlace.scenario.ranges import warn_if_unusual
from satenlace.studies import study

MOST_EXPLAINED = 200  # failed points of an array evaluation that are run again for their message


class Evaluated(NamedTuple):
    sample: Result | SatenlaceError  # any one answer, or with none the first point's error
    leaves: list[tuple[slice | Array, Leaf]]  # each with its points in the whole sweep
    errors: Array | None
    answered: int
    warnings: Sequence[str]


class _Remaining:
    """The points of an array evaluation that have not failed, in their keys' own units."""

    def __init__(self, addresses: list[Address], columns: list[Array]) -> None:
        self.addresses = addresses
        self.inputs = [
            units.convert(column, address.unit, address.key.unit)
            for address, column in zip(addresses, columns, strict=True)
        ]
        self.places: Array | None = None  # in the block, or None while none has failed
        self.failures: list[Array] = []

    @property
    def count(self) -> int:
        return len(self.inputs[0])

    @property
    def first(self) -> int:
        return 0 if self.places is None else int(self.places[0])

    def drop(self, where: Any) -> None:
        places = np.arange(self.count) if self.places is None else self.places
        where = np.broadcast_to(where, places.shape)
        self.failures.append(places[where])
        self.places, self.inputs = places[~where], [column[~where] for column in self.inputs]

    def drop_out_of_range(self) -> None:
        for number, address in enumerate(self.addresses):
            if address.key.spec.by_size:
                self.inputs[number] = np.abs(self.inputs[number])
            inside = np.asarray(address.key.bounds.hold(self.inputs[number]))
            if not inside.all():
                self.drop(~inside)

    def put_into(self, scenario: Scenario) -> Any:
        """Its inputs, with an array in place of each varied number."""
        model = scenario._inputs
        for address, column in zip(self.addresses, self.inputs, strict=True):
            by_size = address.path in scenario._findings.by_size
            model = with_value(model, address.path, np.abs(column) if by_size else column)
        return model


class Batch(NamedTuple):
    draft: Draft
    addresses: list[Address]
    columns: list[Array]
    first: int  # its first point's place in the whole sweep
    depth: Depth
    wanted: Callable[[Result], Iterable[Leaf]]

    @property
    def size(self) -> int:
        return len(self.columns[0])

    def scenario(self, index: int) -> Scenario:
        draft = self.draft
        for address, column in zip(self.addresses, self.columns, strict=True):
            draft = draft.set(address, column.item(index))
        return draft.check()

    def result(self, index: int) -> Result:
        return api.compute(self.scenario(index), self.depth)

    def _read(self, index: int) -> tuple[Result, list[Leaf]]:
        """A line that is worked out when it is read may fail too, and then its point has failed."""
        result = self.result(index)
        return result, list(self.wanted(result))

    def _failure(self, index: int) -> SatenlaceError | None:
        try:
            self._read(index)
        except SatenlaceError as error:
            return error
        return None

    def point_by_point(self, ticks: Iterable[object], advise: bool) -> Evaluated:
        errors = np.full(self.size, None, object)
        found: dict[str, tuple[Leaf, dict[int, object]]] = {}
        warnings: list[str] = []
        sample, answered = None, 0
        for index, _ in zip(range(self.size), ticks, strict=False):
            try:
                result, leaves = self._read(index)
            except SatenlaceError as error:
                errors[index] = " ".join(error.problems)
                if not index:
                    failure = error
                continue
            api.stop_if_interrupted(result)
            if advise and sample is None:
                result = api.advised(self.scenario(index), result)
            sample = sample or result
            answered += 1
            warnings += result.warnings
            for leaf in leaves:
                cells = found.setdefault(leaf.path, (leaf, {}))[1]
                if leaf.value is not None:
                    cells[index] = leaf.value
        columns: list[tuple[slice | Array, Leaf]] = []
        for leaf, cells in found.values():
            values = list(cells.values())
            are_numbers = values and all(isinstance(value, float | int) for value in values)
            column = np.array(values) if are_numbers else np.fromiter(values, object)
            columns.append((self.first + np.fromiter(cells, int), leaf._replace(value=column)))
        return Evaluated(sample or failure, columns, errors, answered, said_once(warnings))

    def in_arrays(self) -> Evaluated:
        points = _Remaining(self.addresses, self.columns)
        points.drop_out_of_range()
        while points.count:
            scenario = self.scenario(points.first)
            try:
                result = study(scenario.study).compute(points.put_into(scenario))
                result = result._with(_origin=scenario._origin)
                leaves = list(self.wanted(result))
            except SatenlaceError as error:
                points.drop(error._where)
            else:
                return self._answered(scenario, result, leaves, points)
        failure = self._failure(0) or InputError("No point has an answer.")
        return Evaluated(failure, [], self.explain(points.failures), 0, ())

    def _answered(
        self, scenario: Scenario, result: Result, leaves: list[Leaf], points: _Remaining
    ) -> Evaluated:
        warnings = Warnings(scenario.warnings + result.warnings)
        for address, column in zip(self.addresses, points.inputs, strict=True):
            if address.path not in scenario._findings.excused:
                warn_if_unusual(address.key, address.typed, column, warnings)
        warnings.extend(idle_warnings(scenario, warnings))
        whole = slice(self.first, self.first + self.size)
        places = whole if points.places is None else self.first + points.places
        columns = [(places, leaf) for leaf in leaves]
        return Evaluated(result, columns, self.explain(points.failures), points.count, warnings)

    def explain(self, failures: list[Array]) -> Array | None:
        if not failures:
            return None
        errors = np.full(self.size, None, object)
        for places in failures:
            like = self.first + places[0]
            errors[places] = f"It fails the same check as point {like}, counted from 0."
            for index in places[:MOST_EXPLAINED]:
                if error := self._failure(index):
                    errors[index] = " ".join(error.problems)
        return errors
