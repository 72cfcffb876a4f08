"""The Monte Carlo: the whole model, with every input drawn from its law."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from satenlace.core.arrays import Array
from satenlace.core.bounds import Bounds
from satenlace.core.errors import SatenlaceError, Warnings
from satenlace.core.progress import track
from satenlace.core.tolerance import FrozenDesign
from satenlace.rf import laws
from satenlace.runner.arrays import takes_array, with_value
from satenlace.scenario.address import at_path
from satenlace.scenario.criteria import Criteria
from satenlace.scenario.model import Scenario
from satenlace.scenario.rules import Path
from satenlace.scenario.spread import Spread

BATCH = 50  # samples that share one draw of the inputs that cannot be arrays
ROUNDING_DB = 1e-9


class Chance(NamedTuple):
    probability: float
    error: float
    worth: float  # so many independent samples would have that error


def chance(margins_db: Array) -> Chance:
    """Each row is a batch. NaN, which is no answer, does not close."""
    closes = margins_db >= -ROUNDING_DB
    probability = float(closes.mean())
    # Laplace's estimate keeps the error above zero when every sample agrees.
    p = (closes.sum() + 1) / (closes.size + 2)
    worth = float(closes.size)
    if (batches := len(closes)) > 1:
        between = closes.mean(axis=1).var(ddof=1) / batches
        worth = min(worth, p * (1 - p) / between) if between else batches
        p = (probability * worth + 1) / (worth + 2)
    return Chance(probability, math.sqrt(p * (1 - p) / worth), worth)


def margins_db(
    scenario: Scenario,
    held: FrozenDesign,
    names: Iterable[str],
    criteria: Criteria,
    warnings: Warnings,
) -> dict[str, Array]:
    addresses = {path: at_path(scenario._draft.model, path) for path in scenario._spreads}
    single = [
        p for p, address in addresses.items() if not (held.takes_array(p) and takes_array(address))
    ]
    shape = (criteria.samples // BATCH, BATCH) if single else (1, criteria.samples)
    rng, drawn = np.random.default_rng(criteria.seed), {}
    for path, spread in scenario._spreads.items():
        count = shape[0] * (1 if path in single else shape[1])
        drawn[path] = _drawn(spread, addresses[path].key.bounds, count, rng).reshape(shape[0], -1)
    found, reasons = {name: np.full(shape, np.nan) for name in names}, []
    for row in track(range(shape[0]), "Sampling the tolerances"):
        inputs = scenario._inputs
        for path in single:
            inputs = with_value(inputs, path, drawn[path].item(row))
        arrays = {path: values[row] for path, values in drawn.items() if path not in single}
        reasons += _fill(held, inputs, arrays, {name: each[row] for name, each in found.items()})
    if reasons:
        share = 100 * np.isnan(next(iter(found.values()))).mean()
        warnings.add(
            f"{share:.3g} % of the Monte Carlo's samples have no answer, and count as not "
            f"closing. {reasons[0]}"
        )
    return found


def _drawn(spread: Spread, bounds: Bounds, count: int, rng: np.random.Generator) -> Array:
    """In the key's own unit. A Gaussian's tail stops where the key's range does."""

    def fresh(count: int) -> Array:
        values = laws.draw(spread.law, spread.nominal, spread.ends, count, rng)
        return np.asarray(spread.in_own_unit(values))

    values = fresh(count)
    has_tails = spread.law == "gaussian" and spread.ends[0] != spread.ends[1]
    while has_tails and (outside := ~np.asarray(bounds.hold(values))).any():
        values[outside] = fresh(int(outside.sum()))
    return values


def _fill(
    held: FrozenDesign, inputs: Any, arrays: Mapping[Path, Array], rows: Mapping[str, Array]
) -> list[str]:
    """The reasons for any samples that are left with no answer."""
    alive, reasons = np.arange(len(next(iter(rows.values())))), []
    while len(alive):
        for path, values in arrays.items():
            inputs = with_value(inputs, path, values[alive])
        try:
            found_db = held.margins_db(inputs)
            for name, row in rows.items():
                row[alive] = found_db[name]
            break
        except SatenlaceError as error:
            reasons.append(" ".join(error.problems))
            alive = alive[~np.broadcast_to(error._where, alive.shape)]
    return reasons
