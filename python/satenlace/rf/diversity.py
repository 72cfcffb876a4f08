"""Site diversity: the weather of two stations, of which the less faded one carries the link."""

from __future__ import annotations

import numpy as np

from satenlace.core.arrays import Real
from satenlace.core.bounds import LATITUDE, LONGITUDE
from satenlace.rf import atmosphere, geometry
from satenlace.rf.atmosphere import BY_THE_MAPS, POINT_M, Local, Site, SlantPath

MEAN_EARTH_RADIUS_KM = 6371.0


def separation_km(one: Site, other: Site) -> Real:
    """Along the ground: the chord between two points of the ellipsoid, bent to a mean Earth."""
    here_m, there_m = (geometry.place_vectors(*site[:2], 0.0)[0] for site in (one, other))
    half_chord = np.linalg.norm(here_m - there_m, axis=-1) / 2e3 / MEAN_EARTH_RADIUS_KM
    arc_km: Real = 2 * MEAN_EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1))
    return arc_km


class DiversityPath(SlantPath):
    """Its rain is the pair's. Gas, cloud and scintillation stay the first station's."""

    def __init__(
        self,
        other_place: Site,
        other_elevation_deg: Real,
        place: Site,
        frequency_hz: Real,
        elevation_deg: Real,
        polarization_tilt_deg: Real = 45.0,
        effective_diameter_m: Real = POINT_M,
        edition: Real = 13,
        local: Local = BY_THE_MAPS,
    ) -> None:
        from satenlace.rf.weather import climate, joint_rain, water

        sight = place, frequency_hz, elevation_deg, polarization_tilt_deg
        super().__init__(*sight, effective_diameter_m, edition, local)
        self.other_climate = there = climate.climate_at(*other_place)
        other_rain = water.rain(
            there, self.ghz, other_elevation_deg, polarization_tilt_deg, *local[:2]
        )
        self.apart_km = separation_km(place, other_place)
        rainy_percents = self.climate.rainy_percent, there.rainy_percent
        self.joint = joint_rain.JointRain((self.rain, other_rain), rainy_percents, self.apart_km)

    def rain_db(self, outage_percent: Real) -> Real:
        return self.joint.db(outage_percent)


def diversity_rain_db(
    latitude_deg: Real,
    longitude_deg: Real,
    other_latitude_deg: Real,
    other_longitude_deg: Real,
    frequency_hz: Real,
    elevation_deg: Real,
    availability_percent: Real,
    *,
    other_elevation_deg: Real | None = None,
    polarization_tilt_deg: Real = 45.0,
    rain_rate_mm_h: Real | None = None,
    rain_height_km: Real | None = None,
) -> Real:
    """Rain attenuation with site diversity: that of the less faded of two stations.

    The model gives too much diversity gain to stations under 5 km apart.

    Args:
        latitude_deg, longitude_deg: First station, in degrees north and east.
        other_latitude_deg, other_longitude_deg: Second station, in degrees north and east.
        frequency_hz: Frequency, in Hz.
        elevation_deg: Elevation at the first station, in degrees.
        availability_percent: Availability, in per cent of an average year.
        other_elevation_deg: Elevation at the second station, in degrees. None takes the first's.
        polarization_tilt_deg: Tilt from the horizontal, in degrees. 45 is circular.
        rain_rate_mm_h: Rain rate exceeded for 0.01 % of the year at both stations, in mm/h. None
            takes it from ITU's map.
        rain_height_km: Rain height above sea level at both stations, in km. None takes it from
            ITU's map.

    Returns: The attenuation that is not exceeded for that percentage of the year, in dB.
    Source: ITU-R P.618, section 2.2.4.1.
    """
    other_deg = elevation_deg if other_elevation_deg is None else other_elevation_deg
    LATITUDE.check("latitude_deg", latitude_deg)
    LONGITUDE.check("longitude_deg", longitude_deg)
    LATITUDE.check("other_latitude_deg", other_latitude_deg)
    LONGITUDE.check("other_longitude_deg", other_longitude_deg)
    atmosphere.FREQUENCY_HZ.check("frequency_hz", frequency_hz)
    atmosphere.ELEVATION_DEG.check("elevation_deg", elevation_deg)
    atmosphere.ELEVATION_DEG.check("other_elevation_deg", other_deg)
    atmosphere.AVAILABILITY_PERCENT.check("availability_percent", availability_percent)
    local = Local(rain_rate_mm_h, rain_height_km)
    local.check()
    one, other = (
        (latitude_deg, longitude_deg, None),
        (other_latitude_deg, other_longitude_deg, None),
    )
    path = DiversityPath(
        other, other_deg, one, frequency_hz, elevation_deg, polarization_tilt_deg, local=local
    )
    return path.rain_db(100 - availability_percent)
