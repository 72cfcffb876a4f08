"""Power flux density at the ground, against the ITU's limit or the user's mask."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Array, Real, Truth, anywhere, either, known, only
from satenlace.core.bounds import ELEVATION, Bounds
from satenlace.core.errors import InputError
from satenlace.core.figure import Chart, Series
from satenlace.core.result import Record, hidden, line
from satenlace.rf import flux
from satenlace.rf.geometry import slant_range_m
from satenlace.rf.propagation import spreading_db_m2
from satenlace.scenario.keys import Section, key
from satenlace.studies.parts.hop import Hop
from satenlace.studies.parts.path import BANDWIDTH_KHZ

# A path that is this high, or this long, is taken to be geostationary.
GEOSTATIONARY_ALTITUDE_KM = Bounds(35_500, 36_100)
GEOSTATIONARY_RANGE_M = Bounds(35_500e3, 42_000e3)
USUAL_REFERENCE_HZ = 4e3


class MaskPoint(Section):
    takes_arrays = False

    elevation_deg: float = key("Angle of arrival", ELEVATION, columns=("el", "angle"))
    limit_dbw_m2: float = key("The limit there", Bounds(-300, 100))


class FluxMask(Section):
    reference_bandwidth_khz: float = key("The limit applies in any band this wide", BANDWIDTH_KHZ)
    points: list[MaskPoint] = key("Joined by straight lines, and level beyond the ends")


class FluxLines(Record):
    elevation_deg: Real | None = line("At elevation")
    reference_bandwidth_khz: Real = line("In any")
    density_dbw_m2: Real | None = line("Flux density", "in free space")
    limit_dbw_m2: Real | None = line("Limit")
    margin_db: Real | None = line("Margin to the limit")
    compliant: Truth | None = line("Within the limit")
    basis: str = line("Basis")
    _chart: Chart | None = hidden(default=None)


class Limit(NamedTuple):
    reference_hz: Real
    applies: Truth
    at: Callable[[Real], Real]
    basis: str


def limit_for(hop: Hop, mask: FluxMask | None) -> Limit:
    if mask:
        angles, limits = zip(
            *sorted((p.elevation_deg, p.limit_dbw_m2) for p in mask.points), strict=True
        )
        if len(set(angles)) < len(angles):
            raise InputError("downlink.flux_mask.points gives one elevation_deg twice. Keep one.")
        return Limit(
            mask.reference_bandwidth_khz * 1e3,
            True,
            lambda e: np.interp(e, angles, limits),
            "your mask",
        )
    applies: Truth = False
    low: Real = 0.0
    high: Real = 0.0
    reference_hz: Real = USUAL_REFERENCE_HZ
    for row in flux.ITU_FLUX_LIMITS:
        inside = (hop.frequency_hz >= row.low_hz) & (hop.frequency_hz <= row.high_hz)
        if anywhere(inside):
            here = inside & _geostationary(hop) if row.geostationary_only else inside
            applies = applies | here
            low, high = (
                either(here, row.low_angle_dbw_m2, low),
                either(here, row.high_angle_dbw_m2, high),
            )
            reference_hz = either(here, row.reference_bandwidth_hz, reference_hz)
    basis = "ITU Article 21" if anywhere(applies) else "no limit is known for this band and orbit"
    return Limit(reference_hz, applies, lambda e: flux.flux_limit_dbw_m2(e, low, high), basis)


def _geostationary(hop: Hop) -> Truth:
    if hop.path.altitude_km is not None:
        return GEOSTATIONARY_ALTITUDE_KM.hold(hop.path.altitude_km)
    return GEOSTATIONARY_RANGE_M.hold(hop.distance_m)


def judge(
    limit: Limit,
    density_dbw_m2: Real | None,
    elevation_deg: Real | None,
    chart: Chart | None = None,
) -> FluxLines:
    """With no limit, density or elevation the verdict is None, never a pass."""
    limit_dbw_m2 = margin_db = compliant = None
    basis = limit.basis
    if anywhere(limit.applies):
        if elevation_deg is None:
            basis += "; not checked without an elevation"
        elif density_dbw_m2 is None:
            basis += "; not checked without the carrier's bandwidth"
        else:
            allowed = limit.at(elevation_deg)
            spare_db = allowed - density_dbw_m2
            limit_dbw_m2, margin_db, compliant = (
                only(v, limit.applies) for v in (allowed, spare_db, spare_db >= 0)
            )
    return FluxLines(
        elevation_deg=elevation_deg,
        reference_bandwidth_khz=limit.reference_hz / 1e3,
        density_dbw_m2=density_dbw_m2,
        limit_dbw_m2=limit_dbw_m2,
        margin_db=margin_db,
        compliant=compliant,
        basis=basis,
        _chart=chart,
    )


def warn_if_over(hop: Hop, lines: FluxLines) -> None:
    if lines.margin_db is not None:
        margin_db = (
            lines.margin_db
            if isinstance(lines.margin_db, float)
            else np.ma.filled(lines.margin_db, 0)
        )
        message = "The flux at the ground is {:.2f} dB over the limit ({})."
        hop.warnings.when(margin_db < 0, message, -margin_db, lines.basis)


def at_worst_elevation(
    hop: Hop, limit: Limit, eirp_in_band_dbw: Callable[[Real], Real]
) -> FluxLines:
    """Over every elevation where the altitude is known, and on the hop's own path where not."""
    if hop.path.altitude_km is None:
        eirp_dbw = eirp_in_band_dbw(90.0 if hop.elevation_deg is None else hop.elevation_deg)
        return judge(limit, eirp_dbw - hop.spreading_db_m2, hop.elevation_deg)
    elevations: Array = np.linspace(0, 90, 361)
    distances_m = slant_range_m(hop.path.altitude_km * 1e3, elevations)
    densities = np.asarray(eirp_in_band_dbw(elevations) - spreading_db_m2(distances_m))
    series = [Series("flux", elevations, densities)]
    excess = densities
    if limit.applies:
        series.append(Series("limit", elevations, np.asarray(limit.at(elevations)), "dashed"))
        excess = densities - limit.at(elevations)
    unit = f"dBW/m² in {float(known(limit.reference_hz)) / 1e3:g} kHz"
    chart = Chart("Flux at the ground", "Elevation (°)", unit, series)
    worst = int(np.argmax(excess))
    return judge(limit, densities[worst], elevations[worst], chart)
