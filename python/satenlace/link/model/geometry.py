"""The first step of a hop: where the satellite is, seen from the station."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Array, Real, only, size, unboxed
from satenlace.core.errors import Warnings, refuse
from satenlace.core.symbolic import NOTHING, first_value, has_value, named, unless_missing, unpacked
from satenlace.link.keys.path import GEOSTATIONARY_KM, OPTICAL_HZ, SAME_ALTITUDE, Path, Station
from satenlace.link.model.relations import AGREE_DB, apart_db
from satenlace.rf import geometry, propagation, refraction
from satenlace.rf.decibels import to_db
from satenlace.rf.flux import OrbitClass

# Above this, the Earth's spin matters as much as the satellite's speed.
LOW_ORBIT_KM = 3000
SAME_ELEVATION_DEG = 1  # refraction and rounding stay within this


class Place(NamedTuple):
    latitude_deg: Real
    longitude_deg: Real
    altitude_m: Real = NOTHING  # if missing, it is 0 for geometry, and ITU's map for the weather

    @property
    def height_m(self) -> Real:
        return first_value(self.altitude_m, 0.0)

    @property
    def position_m(self) -> Array:
        return geometry.place_vectors(*self[:2], self.height_m)[0]


class Geometry(NamedTuple):
    """Any of its numbers may be an array: a sweep, a grid of places, or the instants of a pass."""

    distance_m: Real
    elevation_deg: Real = NOTHING
    azimuth_deg: Real = NOTHING
    altitude_m: Real = NOTHING  # the satellite's, where the path was given by it
    place: Place = Place(NOTHING, NOTHING)
    nadir_angle_deg: Real = NOTHING  # where it is known better than a round Earth gives it
    slot_deg: Real = NOTHING  # a geostationary satellite's longitude
    orbit_class: OrbitClass | None = None  # where the whole orbit is known
    satellites: int = 1  # of its system, apart from the geostationary ones
    relay_nadir_deg: Real = NOTHING  # where the station is in orbit: the angle off its own nadir

    @property
    def is_cross_link(self) -> bool:
        return has_value(self.relay_nadir_deg)

    @property
    def orbit_altitude_m(self) -> Real:
        if has_value(self.altitude_m):
            return self.altitude_m
        return unless_missing(geometry.orbit_altitude_m, self.distance_m, self.elevation_deg)

    @property
    def off_nadir_deg(self) -> Real:
        """The station's angle from straight down, at the satellite."""
        if has_value(self.nadir_angle_deg):
            return self.nadir_angle_deg
        altitude_m = unless_missing(geometry.orbit_altitude_m, self.distance_m, self.elevation_deg)
        return unless_missing(geometry.nadir_angle_deg, altitude_m, self.elevation_deg)

    def apparent_elevation_deg(self, frequency_hz: Real) -> Real:
        """Nobody asks for it, so outside its model's range it is left out with no warning."""
        if not has_value(self.elevation_deg):
            return self.elevation_deg
        height_km = self.place.height_m / 1e3
        holds = (height_km <= refraction.HIGHEST_KM) & (frequency_hz <= OPTICAL_HZ)
        found: Real = only(refraction.apparent_elevation_deg(self.elevation_deg, height_km), holds)
        return found

    def max_doppler_hz(self, frequency_hz: Real) -> Real:
        shift_hz = unless_missing(geometry.max_doppler_hz, frequency_hz, self.altitude_m)
        found: Real = only(shift_hz, self.altitude_m <= LOW_ORBIT_KM * 1e3)
        return found


def place_of(station: Station) -> Place:
    return Place(station.latitude_deg, station.longitude_deg, station.altitude_m)


def of_path(
    name: str, path: Path, frequency_hz: Real, warnings: Warnings, by_flux_m: Real = NOTHING
) -> Geometry:
    """From whichever ways the path was given. `by_flux_m` is the range at which an EIRP has its
    incident flux."""
    place = place_of(path.station)
    altitude_m = path.altitude_km * 1e3
    height_m, slot_deg = place.height_m, path.satellite_longitude_deg
    message = "{}.altitude_km is {:g}, but must be above the station."
    refuse(altitude_m <= height_m, message, name, path.altitude_km)
    look = unless_missing(geometry.geostationary_look_angles, *place[:2], slot_deg, height_m)
    slot_m, azimuth_deg, slot_elevation_deg = unpacked(look, 3)
    refuse(
        slot_elevation_deg < 0,
        "{}.satellite_longitude_deg is {:g}, which is {:.1f}° below the station's horizon. "
        "East is positive and west is negative.",
        name,
        slot_deg,
        -slot_elevation_deg,
    )
    elevation_deg = first_value(path.elevation_deg, slot_elevation_deg)
    typed_m = path.distance_km * 1e3
    loss_m = unless_missing(propagation.distance_for_loss_m, path.free_space_loss_db, frequency_hz)
    slant_m = unless_missing(geometry.slant_range_m, altitude_m, path.elevation_deg, height_m)
    ranges_m = {
        "distance_km": typed_m,
        "satellite_longitude_deg with station": slot_m,
        "altitude_km with elevation_deg": slant_m,
        "free_space_loss_db at this frequency": loss_m,
    }
    ranges_m = {way: range_m for way, range_m in ranges_m.items() if has_value(range_m)}
    if not ranges_m and has_value(by_flux_m):
        ranges_m = {"transmitter.eirp_dbw with incident_flux_dbw_m2": by_flux_m}
    distance_m = first_value(*ranges_m.values(), typed_m, loss_m, slant_m, slot_m)
    if has_value(slot_m):
        _check_slot(name, path, slot_m, slot_elevation_deg, warnings)
    elif ranges_m and has_value(altitude_m) and not has_value(elevation_deg):
        way = next(iter(ranges_m))
        elevation_deg = _elevation_deg(name, way, altitude_m, distance_m, height_m)
    _check_ranges(name, ranges_m)
    distance_m = named(unboxed(distance_m), name, "distance_m")
    return Geometry(distance_m, elevation_deg, azimuth_deg, altitude_m, place, NOTHING, slot_deg)


def _check_ranges(name: str, ranges_m: Mapping[str, Real]) -> None:
    for (one, one_m), (other, other_m) in combinations(ranges_m.items(), 2):
        gap_db = apart_db(one_m, other_m)
        refuse(
            gap_db > AGREE_DB,
            "{0}.{1} gives a range of {2:.6g} km, but {0}.{3} gives {4:.6g} km, which is {5:.2f} "
            "dB apart. Check both, or remove one.",
            name,
            one,
            one_m / 1e3,
            other,
            other_m / 1e3,
            gap_db,
        )


def _check_slot(name: str, path: Path, slot_m: Real, slot_deg: Real, warnings: Warnings) -> None:
    """An altitude or an elevation beside a slot, which gives both."""
    height_m = place_of(path.station).height_m
    slot = "satellite_longitude_deg with station"
    for key, altitude_km, elevation_deg in (
        ("altitude_km", path.altitude_km, slot_deg),
        ("elevation_deg", GEOSTATIONARY_KM, path.elevation_deg),
    ):
        if path.has(key):
            slant_m = geometry.slant_range_m(altitude_km * 1e3, elevation_deg, height_m)
            _check_ranges(name, {slot: slot_m, key: slant_m})
    # So far away, the range hardly tells two elevations apart, but the weather does.
    warnings.when(
        size(path.elevation_deg - slot_deg) > SAME_ELEVATION_DEG,
        "{0}.elevation_deg is {1:g}, but {0}.{2} gives {3:.1f}°. The first is used. Check both.",
        name,
        path.elevation_deg,
        slot,
        slot_deg,
    )


def _elevation_deg(name: str, way: str, altitude_m: Real, distance_m: Real, height_m: Real) -> Real:
    elevation_deg = geometry.elevation_at_range_deg(altitude_m, distance_m, height_m)
    least_m = altitude_m - height_m
    most_m = geometry.slant_range_m(altitude_m, 0.0, height_m)
    refuse(
        2 * to_db(np.maximum(least_m / distance_m, distance_m / most_m)) > AGREE_DB,
        "{0}.{1} gives a range of {2:.6g} km, but a satellite in view at {0}.altitude_km = {3:g} "
        "is {4:.0f} to {5:.0f} km away. Check both, or remove one.",
        name,
        way,
        distance_m / 1e3,
        altitude_m / 1e3,
        least_m / 1e3,
        most_m / 1e3,
    )
    return elevation_deg


def check_wavelength(name: str, path: Path) -> None:
    if path.has("wavelength_nm") and path.has("frequency_mhz"):
        length_m = propagation.wavelength_m(path.frequency_mhz * 1e6)
        refuse(
            apart_db(path.wavelength_nm / 1e9, length_m) > AGREE_DB,
            "{0}.wavelength_nm is {1:.4g} m, but {0}.frequency_mhz = {2:g} makes it {3:.4g} m. "
            "Remove one.",
            name,
            path.wavelength_nm / 1e9,
            path.frequency_mhz,
            length_m,
        )


def warn_if_two_satellites(uplink: Path, downlink: Path, warnings: Warnings) -> None:
    """For hops that meet in one satellite."""
    message = "uplink.{0} is {1:g} and downlink.{0} is {2:g}, but both hops use one satellite."
    up, down = uplink.altitude_km, downlink.altitude_km
    warnings.when(abs(up / down - 1) > SAME_ALTITUDE, message, "altitude_km", up, down)
    up, down = uplink.satellite_longitude_deg, downlink.satellite_longitude_deg
    apart_deg = abs((up - down + 180) % 360 - 180)
    warnings.when(apart_deg > 0.2, message, "satellite_longitude_deg", up, down)
