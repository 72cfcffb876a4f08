"""Power flux density at the ground, against the ITU's limit or the user's mask."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from satenlace.core.arrays import (
    Array,
    Real,
    Truth,
    anywhere,
    either,
    everywhere,
    negated,
    only,
    pick,
    unboxed,
)
from satenlace.core.errors import Warnings
from satenlace.core.symbolic import (
    NOTHING,
    first_value,
    has_value,
    looked_up,
    opaque,
    plainly,
    untraced,
)
from satenlace.link.keys.flux import FluxMask
from satenlace.link.model.emission import LEVEL, Emission
from satenlace.link.model.flux_limits import NO_LIMIT, Limit, applying, is_geostationary
from satenlace.link.model.footprint import Footprint
from satenlace.link.model.geometry import Geometry
from satenlace.link.model.hop import Hop
from satenlace.link.model.pattern import PATTERN
from satenlace.link.model.radio import ROUNDING_DB
from satenlace.rf.constants import EARTH_RADIUS_M, GEOSTATIONARY_RADIUS_M
from satenlace.rf.flux import (
    Curve,
    greatest_eirp_dbw,
)
from satenlace.rf.geometry import slant_range_m
from satenlace.rf.propagation import spreading_db_m2


class Profile(NamedTuple):
    """The flux and its limit at any elevation."""

    limit: Limit
    altitude_m: float
    eirp_in_band_dbw: float
    emission: Emission

    def density_dbw_m2(self, elevations_deg: Array) -> Array:
        spread_db = spreading_db_m2(slant_range_m(self.altitude_m, elevations_deg))
        return np.asarray(
            self.eirp_in_band_dbw
            + self.emission.gain_db(self.altitude_m, elevations_deg)
            - spread_db
        )


class _Reading(NamedTuple):
    """The flux against one limit."""

    elevation_deg: Real
    reference_hz: Real
    in_band_dbw: Real
    density_dbw_m2: Real
    limit_dbw_m2: Real = NOTHING
    worst_margin_db: Real = NOTHING
    worst_elevation_deg: Real = NOTHING


class _Strictest(NamedTuple):
    """At each point, the limit that leaves the least margin."""

    reading: _Reading
    limits: list[Limit]  # NO_LIMIT, and then each that applies anywhere
    chosen: Any  # its place among those
    count: Any  # of the limits that apply


class Flux(NamedTuple):
    elevation_deg: Real
    reference_bandwidth_khz: Real
    density_dbw_m2: Real
    limit_dbw_m2: Real
    margin_db: Real
    worst_margin_db: Real
    worst_elevation_deg: Real
    compliant: Truth
    basis: Any
    profile: Profile | None


@lru_cache(maxsize=64)
def _remembered_eirp_dbw(mask: Curve, altitude_m: float) -> tuple[Real, Real]:
    most_dbw, tightest_deg = greatest_eirp_dbw(mask, altitude_m)
    return unboxed(most_dbw), unboxed(tightest_deg)


def check(
    hop: Hop,
    mask: FluxMask | None,
    emission: Emission,
    *,
    show_worst: bool = False,
    lowest_altitude_m: Real = NOTHING,
) -> Flux:
    """The flux against the strictest limit that applies. With no limit, density or elevation the
    verdict is missing, never a pass.

    `show_worst` gives every line at the worst elevation, where the hop has an altitude.
    """
    seen = hop.geometry
    emission = _through_beam(hop, emission)
    geostationary = untraced(is_geostationary(seen))
    show_worst = show_worst and has_value(seen.altitude_m)
    # A geostationary satellite is judged at its station, unless we are told what else it lights.
    is_spread = show_worst or bool(emission.footprint and emission.footprint.is_stated)
    searches = is_spread or negated(geostationary)
    altitude_m = NOTHING
    if anywhere(searches):
        altitude_m = first_value(lowest_altitude_m, _altitude_m(seen))
    read = partial(_read, hop, emission, altitude_m, searches, show_worst)
    strictest = _strictest(read, applying(hop, mask, emission.width_hz, geostationary))
    basis = _basis(strictest, emission.note)
    if emission.footprint and (shape := hop.sending.beam.shape):  # its note tells of the pattern
        basis = looked_up(PATTERN, basis, shape)
    return _judged(strictest, basis, _profile(strictest, altitude_m, emission))


def _strictest(
    read: Callable[[Limit], _Reading], candidates: Iterable[tuple[Limit, Truth]]
) -> _Strictest:
    limits = [NO_LIMIT]
    found = None
    chosen: Any = 0
    count: Any = 0
    for limit, applies in candidates:
        reading = read(limit)
        takes = applies & (count == 0)
        if found is None:
            found = reading if everywhere(applies) else read(NO_LIMIT)
        elif has_value(stricter := reading.worst_margin_db < found.worst_margin_db):
            takes = takes | (applies & untraced(stricter))
        if found is not reading:
            found = _Reading(*map(partial(either, takes), reading, found))
        chosen = either(takes, len(limits), chosen)
        count = count + applies
        limits.append(limit)
    return _Strictest(found or read(NO_LIMIT), limits, chosen, count)


def _profile(strictest: _Strictest, altitude_m: Real, emission: Emission) -> Profile | None:
    """Only a single point has one, and no array."""
    in_band_dbw = strictest.reading.in_band_dbw
    if not (isinstance(altitude_m, float) and isinstance(in_band_dbw, float)):
        return None
    if type(strictest.chosen) is not int:
        return None
    spot = untraced(emission.footprint)
    if spot and np.ndim(spot.width_deg + spot.error_deg + spot.aim_elevation_deg):
        return None
    return Profile(strictest.limits[strictest.chosen], altitude_m, in_band_dbw, emission)


def _basis(strictest: _Strictest, note: str) -> Any:
    found, limits, chosen, count = strictest
    remark = f"; {note}" if note else ""
    if not has_value(found.elevation_deg):
        remark = "; not checked without an elevation"
    elif not has_value(found.in_band_dbw):
        remark = "; not checked without the carrier's bandwidth"
    bases = [
        limit.basis + (rivals + remark if limit.mask else "")
        for limit in limits
        for rivals in ("", "; the stricter of the limits that apply")
    ]
    return pick(2 * chosen + (count > 1), bases)


def _through_beam(hop: Hop, emission: Emission) -> Emission:
    shape, footprint = hop.sending.beam.shape, hop.sending.beam.footprint
    if emission.gain is not LEVEL or not (shape or footprint):
        return emission
    fed_dbw = emission.eirp_dbw - shape.stated_dbi if shape else emission.eirp_dbw
    if shape and not footprint:  # an antenna that tracks or tumbles may put its peak on any place
        peak_dbi = looked_up(PATTERN, shape.pattern.peak_dbi, shape)
        return emission._replace(eirp_dbw=fed_dbw + peak_dbi)
    if not (footprint and has_value(altitude_m := untraced(_altitude_m(hop.geometry)))):
        return emission._replace(eirp_dbw=fed_dbw)
    note = "; ".join(filter(None, [emission.note, untraced(footprint).note(altitude_m)]))
    return emission._replace(eirp_dbw=fed_dbw, footprint=footprint, note=note)


def _altitude_m(geometry: Geometry) -> Real:
    """A slot has one, so that a whole map of stations shares one search."""
    if has_value(geometry.slot_deg):
        return float(GEOSTATIONARY_RADIUS_M - EARTH_RADIUS_M)
    return geometry.orbit_altitude_m


def _read(
    hop: Hop, emission: Emission, altitude_m: Real, searches: Truth, show_worst: bool, limit: Limit
) -> _Reading:
    elevation_deg = hop.geometry.elevation_deg
    mask = limit.mask or LEVEL
    in_band_dbw = emission.eirp_dbw + emission.share_db(limit.reference_hz)
    if not has_value(in_band_dbw):
        return _Reading(elevation_deg, limit.reference_hz, *[in_band_dbw] * 5)
    density = in_band_dbw - hop.spreading_db_m2
    if emission.footprint:
        density = density + emission.footprint.toward_station_db()
    elif emission.gain is not LEVEL:
        density = density + opaque(PATTERN, emission.gain.at, first_value(elevation_deg, 90.0))
    start = limit.reference_hz, in_band_dbw
    if not has_value(waiting := elevation_deg + density):
        return _Reading(elevation_deg, *start, density, waiting, waiting, waiting)
    if limit is NO_LIMIT and not show_worst:
        return _Reading(elevation_deg, *start, density, 0.0, 0.0, 0.0)

    def allowed_at(angle_deg: Real) -> Real:
        what = f"the limit of {limit.basis}"
        level_db = unboxed(mask.at(untraced(angle_deg)))
        return looked_up(what, level_db, angle_deg, limit.reference_hz)

    allowed = allowed_at(elevation_deg)
    margin_db = allowed - density
    worst_deg = elevation_deg
    if has_value(altitude_m):
        found = _most_eirp_dbw(mask, emission, untraced(altitude_m))
        what = "a search of every elevation against the flux limit"
        most_dbw, tightest_deg = looked_up(
            what, found, altitude_m, limit.reference_hz, emission.footprint
        )
        elsewhere = show_worst or searches & (most_dbw - in_band_dbw < margin_db)
        margin_db = either(elsewhere, most_dbw - in_band_dbw, margin_db)
        worst_deg = either(elsewhere, tightest_deg, worst_deg)
    if show_worst:
        elevation_deg = worst_deg
        allowed = allowed_at(worst_deg)
        density = allowed - margin_db
    return _Reading(elevation_deg, *start, density, allowed, margin_db, worst_deg)


def _most_eirp_dbw(mask: Curve, emission: Emission, altitude_m: Real) -> tuple[Real, Real]:
    """The most that meets the limit at every elevation, and the elevation that sets it."""
    if emission.footprint:
        return plainly(Footprint.most_eirp_dbw, emission.footprint, mask, altitude_m)
    mask = mask if emission.gain is LEVEL else mask.less(emission.gain)
    if isinstance(altitude_m, float):
        return _remembered_eirp_dbw(mask, altitude_m)
    return greatest_eirp_dbw(mask, altitude_m)


def _judged(strictest: _Strictest, basis: Any, profile: Profile | None) -> Flux:
    found = strictest.reading
    applies = strictest.count > 0
    return Flux(
        elevation_deg=found.elevation_deg,
        reference_bandwidth_khz=found.reference_hz / 1e3,
        density_dbw_m2=found.density_dbw_m2,
        limit_dbw_m2=only(found.limit_dbw_m2, applies),
        margin_db=only(found.limit_dbw_m2 - found.density_dbw_m2, applies),
        worst_margin_db=only(found.worst_margin_db, applies),
        worst_elevation_deg=only(found.worst_elevation_deg, applies),
        compliant=only(found.worst_margin_db > -ROUNDING_DB, applies),
        basis=basis,
        profile=profile,
    )


def warn_if_over(flux: Flux, warnings: Warnings) -> Flux:
    margin_db = flux.worst_margin_db
    margin_db = np.ma.filled(margin_db, 0) if isinstance(margin_db, np.ndarray) else margin_db
    message = "The flux at the ground is {:.2f} dB over the limit at {:.3g}° of elevation ({})."
    warnings.when(
        margin_db < -ROUNDING_DB, message, -margin_db, flux.worst_elevation_deg, flux.basis
    )
    return flux
