"""One satellite over ten stations for 30 days. In the peers' environment, this times lox-space."""

import json

from timing import timed

TLE = """1 22490U 93009B   26131.16772975  .00000349  00000+0  44563-4 0  9996
2 22490  97.6000  76.1423 0012000 106.1847 277.1801 15.05000000755750"""
PLACES = [
    (78, 15),
    (68, 21),
    (65, -148),
    (47, 11),
    (37, -122),
    (1, 104),
    (-16, -56),
    (-26, 28),
    (-35, 149),
    (-53, -71),
]
START, END, DAYS, MASK_DEG = "2026-05-12T00:00:00", "2026-06-11T00:00:00", 30, 5
SCENARIO = {
    "study": "passes",
    "orbit": {"tle": TLE, "start": START, "days": DAYS},
    "stations": [
        {"latitude_deg": a, "longitude_deg": b, "min_elevation_deg": MASK_DEG} for a, b in PLACES
    ],
    "carrier": {"adaptive": "dvb-s2", "symbol_rate_mbaud": 5, "required_margin_db": 3},
    "downlink": {"frequency_mhz": 2250, "transmitter": {"eirp_dbw": 3}, "receiver": {"gt_dbk": 10}},
}


RAINY = {"downlink.frequency_ghz": 26, "downlink.rain.availability_percent": 99.5}
RAINY |= {
    "downlink.transmitter.eirp_dbw": 15,
    "downlink.receiver": {"gain_dbi": 50, "system_noise_k": 250},
}


def lox_space_run(texts=(TLE,), places=PLACES, end=END, link=True, step_s=5):
    """The number of passes, and what they carry, each as if it had an antenna to itself."""
    import lox_space as lox

    band = lox.FrequencyRange(2 * lox.GHz, 2.5 * lox.GHz)
    stations = [
        lox.GroundStation(
            str(index),
            lox.EllipsoidLocation(
                "IAU_EARTH", east * lox.deg, north * lox.deg, 0 * lox.m, lox.Ellipsoid.WGS84
            ),
            min_elevation=MASK_DEG * lox.deg,
            rx_terminals={"rx": lox.GtModel(band, 10 * lox.dB)},
        )
        for index, (north, east) in enumerate(places)
    ]
    satellites = [
        lox.Spacecraft(
            f"s{n}", lox.SGP4(text), tx_terminals={"tx": lox.EirpModel(band, 3 * lox.dB)}
        )
        for n, text in enumerate(texts)
    ]
    ends = (lox.UTC.from_iso(text).to_scale("TAI") for text in (START, end))
    scenario, step = lox.Scenario(*ends, satellites, stations), lox.TimeDelta(step_s)
    ensemble = scenario.propagate()
    seen = lox.VisibilityAnalysis(scenario, ensemble, step=step).compute()
    if not link:
        return seen.total_intervals(), None
    plan = lox.CarrierPlan(
        2250 * lox.MHz, lox.Channel(5 * lox.MHz), lox.ModCod.dvb_s2(), 3 * lox.dB
    )
    links = lox.LinkBudgetAnalysis(scenario, seen, plan, ensemble, lox.TimeDelta(5)).compute()
    bits = sum(
        links.data_volume(lox.TerminalId(f"s{n}", "tx"), lox.TerminalId(str(i), "rx"))
        for n in range(len(texts))
        for i in range(len(places))
    )
    return seen.total_intervals(), bits / 8e6


def skyfield_passes(text=TLE, places=PLACES, days=DAYS):
    from skyfield.api import EarthSatellite, load, wgs84

    satellite, scale = EarthSatellite(*text.splitlines()), load.timescale()
    span = scale.utc(2026, 5, 12), scale.utc(2026, 5, 12 + days)
    events = [satellite.find_events(wgs84.latlon(*place), *span, MASK_DEG)[1] for place in places]
    return sum(int((kinds == 0).sum()) + int(any(kinds[:1] != 0)) for kinds in events)


def flight(show, theirs):
    import satenlace
    from satenlace.studies.passes import visibility

    def afresh():
        visibility._last_flight.clear()
        return satenlace.run(SCENARIO)

    ours_s, result = timed(afresh, 5)
    ours_mbyte = DAYS * sum(station.daily_volume_mbyte for station in result.stations)
    show(
        "Passes of 10 stations over 30 days", f"{ours_s * 1e3:.0f} ms, {result.total.passes} passes"
    )
    show(
        "  again, with the flight kept", f"{timed(lambda: satenlace.run(SCENARIO))[0] * 1e3:.0f} ms"
    )

    def with_the_year():
        visibility._last_flight.clear()
        return satenlace.run(SCENARIO, RAINY).total.availability_percent

    show("  afresh at 26 GHz, with a year's weather", f"{timed(with_the_year)[0] * 1e3:.0f} ms")
    (seconds, (_, mbyte)), (times_s, count) = theirs["lox-space"], theirs["skyfield"]
    show(
        "  lox-space, at a 5 s step",
        f"{seconds:.2f} s, {seconds / ours_s:.1f} x ours, "
        f"volume {100 * (mbyte / ours_mbyte - 1):+.3f} %",
    )
    show(
        "  skyfield, the times alone",
        f"{times_s:.2f} s, {times_s / ours_s:.1f} x ours, {count} passes",
    )


def hundred_stations():
    places = [{"latitude_deg": 1.6 * i - 80, "longitude_deg": 137.5 * i % 360} for i in range(100)]
    return SCENARIO | {"stations": places, "orbit": SCENARIO["orbit"] | {"days": 365}}


if __name__ == "__main__":
    print(json.dumps({"lox-space": timed(lox_space_run), "skyfield": timed(skyfield_passes)}))
