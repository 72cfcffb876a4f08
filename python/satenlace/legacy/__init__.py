"""The 1978 program of Carleial and Kono (INPE-1348-NTE/130), with 1978's constants."""

from satenlace.core.twt import TwtRow
from satenlace.legacy.api import run_link
from satenlace.legacy.data import (
    NETWORK_1978,
    SATELLITE_A,
    SATELLITE_B,
    SYSTEMS,
    Network,
    Satellite,
    System,
)
from satenlace.legacy.result import LinkResult, Station

__all__ = [
    "NETWORK_1978",
    "SATELLITE_A",
    "SATELLITE_B",
    "SYSTEMS",
    "LinkResult",
    "Network",
    "Satellite",
    "Station",
    "System",
    "TwtRow",
    "run_link",
]
