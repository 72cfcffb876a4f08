"""The trade between power, dish and LNA that meets a given EIRP and G/T."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Array, Real
from satenlace.core.bounds import FRACTION, TINY, Bounds
from satenlace.core.errors import Warnings
from satenlace.core.result import Record, line, table
from satenlace.rf.antenna import dish_diameter_m, dish_gain_dbi
from satenlace.rf.decibels import from_db, to_db
from satenlace.scenario.keys import Section, key
from satenlace.studies.parts.ends import DIAMETER_M, POWER_W
from satenlace.studies.scpc import prices as pricing

TABLE_ROWS = 13
SEARCH_POINTS = 101


class Terminal(Section):
    transmit_efficiency: float = key("Of the dish and its feed", FRACTION, default=0.60)
    receive_efficiency: float = key("Of the dish and its feed", FRACTION, default=0.65)
    other_noise_k: float = key("Clear-sky noise from all but the LNA", Bounds(0, 1e6), default=65.0)
    max_power_w: float = key("For one channel", POWER_W, default=5.0)
    max_diameter_m: float = key("Largest dish", DIAMETER_M, default=10.0)
    min_lna_k: float = key("Quietest LNA", Bounds(TINY, 1e6), default=100.0)
    channels: int = key("That one station sends", Bounds(1, 500), default=1)
    prices: pricing.Prices | None = key(
        "Your price lists; 1978's formulas if left out", default=None
    )


class StationRow(Record):
    diameter_m: float = line("Dish", digits=2)
    power_w: float = line("Power per channel", digits=3)
    lna_k: float = line("LNA noise, at most", digits=0)
    amplifiers: int = line("Amplifiers")
    transmitter_cost: float = line("Transmitters' cost", digits=0)
    dish_cost: float = line("Dish's cost", digits=0)
    lna_cost: float = line("LNA's cost", digits=0)
    cost: float = line("Whole cost", digits=0)


class Need(NamedTuple):
    eirp_dbw: Real
    gt_dbk: Real
    uplink_hz: float
    downlink_hz: float
    sky_noise_rise_k: Real


class Trade(NamedTuple):
    currency: str
    min_diameter_m: float
    stations: tuple[StationRow, ...]
    cheapest: StationRow | None


def trade(terminal: Terminal, need: Need, warnings: Warnings) -> Trade:
    market = pricing.market(terminal.prices)
    other_k = terminal.other_noise_k + need.sky_noise_rise_k
    up, down = (
        (need.uplink_hz, terminal.transmit_efficiency),
        (need.downlink_hz, terminal.receive_efficiency),
    )
    for_power_m = float(dish_diameter_m(need.eirp_dbw - to_db(terminal.max_power_w), *up))
    for_noise_m = float(dish_diameter_m(need.gt_dbk + to_db(terminal.min_lna_k + other_k), *down))
    low_m, high_m = max(for_power_m, for_noise_m), terminal.max_diameter_m

    def columns(diameter_m: Array) -> dict[str, Array]:
        power_w = np.asarray(from_db(need.eirp_dbw - dish_gain_dbi(diameter_m, *up)))
        lna_k = np.asarray(from_db(dish_gain_dbi(diameter_m, *down) - need.gt_dbk) - other_k)
        transmitter, amplifiers = pricing.transmitters(market, power_w, terminal.channels)
        dish, lna = market.dish(diameter_m), market.lna(lna_k)
        values = (
            diameter_m,
            power_w,
            lna_k,
            amplifiers,
            transmitter,
            dish,
            lna,
            transmitter + dish + lna,
        )
        on_sale = np.isfinite(values[-1])
        return {
            name: v[on_sale]
            for name, v in zip(StationRow.__dataclass_fields__, values, strict=True)
        }

    if low_m > high_m:
        limit = "max_power_w" if for_power_m > for_noise_m else "min_lna_k"
        warnings.add(
            f"No station is within the limits: with terminal.{limit} = "
            f"{getattr(terminal, limit):g} "
            f"the dish must be {low_m:.3g} m, and terminal.max_diameter_m is {high_m:g}."
        )
        return Trade(market.currency, low_m, (), None)
    if market.diameters_m:
        sizes_m = np.array([size for size in market.diameters_m if low_m <= size <= high_m])
        stations = table(StationRow, **columns(sizes_m))
        message = "No station can be built from terminal.prices. The dish must be {:.3g} m or more."
        warnings.when(not stations, message, low_m)
        return Trade(
            market.currency, low_m, stations, min(stations, key=lambda s: s.cost, default=None)
        )

    stations = table(StationRow, **columns(np.geomspace(low_m, high_m, TABLE_ROWS)))
    sizes_m = np.geomspace(low_m, high_m, SEARCH_POINTS)
    for _ in range(3):  # the cost has kinks, so zoom in on a grid
        best = int(np.argmin(columns(sizes_m)["cost"]))
        cheapest_m = sizes_m[best : best + 1]
        sizes_m = np.geomspace(
            sizes_m[max(best - 1, 0)], sizes_m[min(best + 1, SEARCH_POINTS - 1)], SEARCH_POINTS
        )
    return Trade(market.currency, low_m, stations, table(StationRow, **columns(cheapest_m))[0])
