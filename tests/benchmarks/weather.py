"""Weather beside itur's own array call over places."""

import warnings
from functools import partial

import numpy as np
from timing import timed

import satenlace
from satenlace import rf

PATHS = 100_000


def itur_s_per_path(count=10_000):
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        import itur

        lat, lon = np.random.default_rng(0).uniform([-60, -180], [60, 180], (count, 2)).T
        call = partial(itur.atmospheric_attenuation_slant_path, lat, lon, 20, 35, 0.1, 1.2)
        return timed(call)[0] / count


def weather(show):
    theirs_s, rng = itur_s_per_path(), np.random.default_rng(0)
    show("Weather, itur over an array of places", f"{theirs_s * 1e6:.0f} µs a path")
    usual = {"latitude_deg": -8.0, "longitude_deg": -35.0, "frequency_hz": 20e9}
    usual |= {"elevation_deg": 35.0, "availability_percent": 99.9}
    lat, lon, hz, elevation, percent = rng.uniform(
        [-60, -180, 1e9, 5, 50], [60, 180, 55e9, 90, 99.999], (PATHS, 5)
    ).T.copy()
    varied = {
        "place": {"latitude_deg": lat, "longitude_deg": lon},
        "elevation": {"elevation_deg": elevation},
        "frequency": {"frequency_hz": hz},
        "availability": {"availability_percent": percent},
    }
    varied["all four"] = {name: v for each in varied.values() for name, v in each.items()}
    for name, keys in varied.items():
        ours_s = timed(partial(rf.atmospheric_fade, **usual | keys, diameter_m=1.2))[0] / PATHS
        show(
            f"  satenlace, 100 000 paths that differ in {name}",
            f"{ours_s * 1e6:.2f} µs, {theirs_s / ours_s:.0f} x faster",
        )
    editions(show, usual | varied["place"])
    maps(show, theirs_s)


def editions(show, paths):
    old_s, new_s = (timed(partial(rf.atmospheric_fade, **paths, edition=n))[0] for n in (13, 14))
    show(
        "  P.618-14 beside P.618-13, over 100 000 places",
        f"{new_s / PATHS * 1e6:.2f} µs and {old_s / PATHS * 1e6:.2f} µs, {new_s / old_s:.2f} x",
    )


def maps(show, theirs_s):
    north, east = np.linspace(-50, 20, 200), np.linspace(-100, -30, 200)
    vary = {"downlink.station.latitude_deg": north, "downlink.station.longitude_deg": east}
    source = satenlace.example("ku-tv")
    for result in ("total.margin_db", "availability.total_percent"):
        seconds, _ = timed(partial(satenlace.sweep, source, vary, show=[result]))
        show(
            f"  a map of 200 by 200, of {result}",
            f"{seconds:.2f} s, {theirs_s * 40_000 / seconds:.0f} x faster",
        )
