"""Limits on power flux density at the ground (Radio Regulations, Article 21).

docs/budget.md says how far each row is confirmed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Real
from satenlace.rf.decibels import to_db


class FluxLimit(NamedTuple):
    low_hz: float
    high_hz: float
    low_angle_dbw_m2: float  # up to 5 degrees of elevation
    high_angle_dbw_m2: float  # from 25 degrees
    reference_bandwidth_hz: float
    geostationary_only: bool = False


ITU_FLUX_LIMITS = (
    FluxLimit(2.2e9, 2.3e9, -154, -144, 4e3),
    FluxLimit(3.4e9, 4.2e9, -152, -142, 4e3, geostationary_only=True),
    FluxLimit(8.025e9, 8.5e9, -150, -140, 4e3),
    FluxLimit(10.7e9, 11.7e9, -150, -140, 4e3, geostationary_only=True),
    FluxLimit(25.5e9, 27e9, -115, -105, 1e6),
)


def flux_limit_dbw_m2(elevation_deg: Real, low_angle_dbw_m2: Real, high_angle_dbw_m2: Real) -> Real:
    """A mask of ITU's shape: level to 5 degrees, level from 25, and straight between."""
    share: Real = np.clip((elevation_deg - 5) / 20, 0, 1)
    return low_angle_dbw_m2 + share * (high_angle_dbw_m2 - low_angle_dbw_m2)


def share_in_band_db(bandwidth_hz: Real, reference_bandwidth_hz: Real) -> Real:
    """The part of an evenly spread carrier that falls in the reference bandwidth."""
    return to_db(np.minimum(reference_bandwidth_hz / bandwidth_hz, 1.0))
