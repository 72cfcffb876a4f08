"""Scenarios and shorthands that several test files share."""

import sys
from functools import cache
from pathlib import Path

import pytest

import satenlace
from satenlace.runner import examples

ROOT = Path(__file__).parent.parent
PROGRAM = [sys.executable, "-m", "satenlace"]
EXAMPLES = list(examples.texts())

CUBESAT = {
    "study": "budget",
    "carrier": {"bit_rate_bps": 9600, "required_ebn0_db": 9.6, "implementation_loss_db": 2},
    "downlink": {
        "frequency_mhz": 437,
        "altitude_km": 550,
        "elevation_deg": 10,
        "losses_db": {"polarization": 3},
        "transmitter": {"eirp_dbw": -3},
        "receiver": {"gain_dbi": 15, "system_noise_k": 600},
    },
}
BENT_PIPE = {
    "study": "budget",
    "carrier": {"noise_bandwidth_khz": 2000, "required_cn_db": 7},
    "uplink": {
        "frequency_ghz": 6.2,
        "distance_km": 37000,
        "losses_db": {"other": 0.5},
        "interference_ci_db": [27, 30],
        "receiver": {"gt_dbk": -2},
    },
    "transponder": {
        "saturation_flux_dbw_m2": -86,
        "saturation_eirp_dbw": 37,
        "input_backoff_db": 10,
        "carriers": 18,
        "amplifier": {"model": "linear-fit"},
    },
    "downlink": {
        "frequency_ghz": 4.0,
        "distance_km": 37500,
        "losses_db": {"other": 0.4},
        "interference_ci_db": [25],
        "receiver": {"gt_dbk": 22},
    },
}
# An element set for the space station, from December 2019.
TLE = """1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991
2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482"""
# A made-up orbit of twelve hours, with an eccentricity of 0.72.
MOLNIYA = """1 22490U 93009B   26131.16772975  .00000349  00000+0  44563-4 0  9996
2 22490  63.4000  76.1423 7200000 106.1847 277.1801  2.00600000755754"""


def near(value, within=1e-9):
    return pytest.approx(value, abs=within)


def same(value, rel):
    """Like `pytest.approx`, for values that may be None, or hold a None."""
    if isinstance(value, dict):
        return {name: same(item, rel) for name, item in value.items()}
    return pytest.approx(value, rel=rel, abs=rel) if isinstance(value, float) else value


def run(source, overrides=None):
    """`source` may be an example's name."""
    return satenlace.run(satenlace.example(source) if source in EXAMPLES else source, overrides)


@cache
def example_result(name):
    """An example's result, kept for the tests that go through every example."""
    return run(name)


def refusal(source, overrides=None, kind=satenlace.InputError):
    with pytest.raises(kind) as caught:
        run(source, overrides)
    return str(caught.value)


def warned(result, words):
    return any(words in warning for warning in result.warnings)
