import math

import numpy as np
import pytest
from scipy import stats
from skyfield.api import EarthSatellite, load, wgs84

import satenlace
from satenlace.core import golden
from satenlace.rf import access, orbit, visibility
from support import TLE, near, refusal, run, warned

REPORT = "data-collection-1984"
TABLE_2 = golden.read("1984")["scenario"]["passes"]
BURSTS = {
    "burst_s": 0.4,
    "signal_bandwidth_khz": 2,
    "channel_bandwidth_khz": 26,
    "success_probability": 0.95,
}


def test_a_fleet_of_the_capacity_has_the_wanted_success():
    result = run(REPORT, {"access.platforms": 2149})
    assert result.fleet.success_probability == near(0.95, 2e-5)
    assert run(REPORT, {"access.platforms": 500}).fleet.success_probability > 0.998


def test_the_best_repeats_against_a_search():
    best = satenlace.solve(
        satenlace.example(REPORT), "access.repeats", maximize="capacity.platforms"
    )
    assert best.solution.value == near(best.capacity.best_repeats, 1e-4)


def test_the_exact_probability_is_the_product():
    periods = np.array([80.0, 120, 150])
    others = np.tile(periods, 10)
    assert access.exact_collision_probability(31, periods, 0.123) == near(
        1 - np.prod(1 - 0.123 / others)
    )


@pytest.mark.parametrize("mean", [0.001, 0.7, 7.24, 3000])
def test_the_peak_count_against_scipy(mean):
    peak = access.peak_emissions(mean)
    assert stats.poisson.sf(peak - 1, mean) < 0.01 <= stats.poisson.sf(peak - 2, mean)


def test_a_fixed_period_is_judged_at_the_worst_site():
    result = run(
        {
            "study": "data-collection",
            "access": BURSTS | {"period_s": 100, "best_daily_pass_s": [300, 450]},
        }
    )
    assert (result.capacity.repeats, result.capacity.effective_period_s) == near((3, 100))
    assert result.capacity.platforms == near(-100 / (3.2 / 26) * math.log(1 - 0.05 ** (1 / 3)))


def test_the_channel_from_doppler_and_oscillators():
    result = run(REPORT, {"access.channel_bandwidth_khz": None, "access.oscillator_error_khz": 4})
    assert result.capacity.channel_bandwidth_khz == near(26, 0.15)


def test_the_simulation_agrees_with_the_formula_once_edges_are_counted():
    simulated = run(REPORT, {"simulation": {}}).simulation
    assert (
        simulated.confidence_low < simulated.edge_collision_probability < simulated.confidence_high
    )
    assert simulated.confidence_high < simulated.formula_collision_probability
    assert run(REPORT, {"simulation": {}}).simulation == simulated


def test_the_simulations_interval_covers_the_truth_95_times_in_100():
    truth = access.edge_collision_probability(100, 30.0, 0.4, 2 / 26)
    runs = [
        access.simulate_collisions(np.full(100, 30.0), 0.4, 2 / 26, 3000, seed)
        for seed in range(200)
    ]
    assert 180 <= sum(abs(r.collision_probability - truth) < r.half_width for r in runs) <= 198


def test_table_2_within_5_percent():
    printed = [449, 457, 457, 439, 447, 469, 346, 341, 233, 329, 334, 233]
    assert [site.best_daily_pass_s for site in run(TABLE_2).sites] == pytest.approx(
        printed, rel=0.05
    )


def test_mutual_passes_against_skyfield():
    scale, satellite = load.timescale(), EarthSatellite(*TLE.splitlines())
    places = [visibility.Place(-15.5, -56.1, 200, 5), visibility.Place(-23.5, -46.6, 800, 18)]

    def spans(place):
        end = scale.tt_jd(satellite.epoch.tt + 3)
        times, events = satellite.find_events(
            wgs84.latlon(*place[:3]), satellite.epoch, end, place[3]
        )
        return ((times.tt - satellite.epoch.tt) * 86400)[events != 1].reshape(-1, 2)

    overlaps = [(max(a, c), min(b, d)) for a, b in spans(places[0]) for c, d in spans(places[1])]
    expected = np.array([span for span in overlaps if span[0] < span[1]])
    (ours,) = visibility.mutual_passes(
        orbit.element_set_orbit(TLE), places[0], places[1:], 3 * 86400
    )
    assert len(expected) >= 4
    assert ours == near(expected, 1.0)


def test_j2_makes_the_textbook_orbit_sun_synchronous():
    path = orbit.circular_orbit(700e3, 98.19)
    x, y, _ = path.position_m(np.array([500 * path.period_s]))[0]
    days = 500 * path.period_s / 86400
    assert (math.degrees(math.atan2(y, x)) + 360 * days + 180) % 360 - 180 == near(0, 0.1)


def test_a_day_with_no_pass_counts_as_zero_and_a_long_pass_fills_its_days():
    assert (
        visibility.best_daily_pass_s(np.array([[0, 100], [5000, 5300], [200_000, 200_600]]), 3)
        == 300
    )
    assert visibility.best_daily_pass_s(np.array([[0, 3 * 86400.0]]), 3) == 86400


def test_a_site_never_in_view_is_named_and_left_out():
    cuiaba, oslo = TABLE_2["sites"][0], {"name": "Oslo", "latitude_deg": 60, "longitude_deg": 11}
    base = TABLE_2 | {"access": BURSTS | {"repeats": 3, "min_elevation_deg": 18}}
    both = run(base, {"sites": [cuiaba, oslo]})
    assert warned(both, "Oslo")
    assert both.sites[1].best_daily_pass_s is None
    assert both.capacity == run(base, {"sites": [cuiaba]}).capacity
    assert "Oslo" in refusal(base, {"sites": [oslo]}, satenlace.NoDesignError)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TLE.replace("51.6439", "51.6438"), "checksum"),
        (TLE.replace("  ", " "), "69"),
        (TLE.splitlines()[0], "must have two"),
        (TLE.replace("2 25544", "2 25553"), "different satellites"),
        (TLE.replace("15.50103472", "51.50103472"), "SGP4"),
        (TLE.replace("211.2001", "211.2x01"), "valid number"),
    ],
)
def test_a_bad_element_set(text, words):
    assert words in refusal(TABLE_2, {"orbit": {"tle": text}})


def test_the_optimum_against_a_sweep_of_the_power():
    best = run(REPORT).optimum
    swept = satenlace.sweep(
        satenlace.example(REPORT), {"downlink.transmitter.power_w": np.arange(0.3, 0.4, 0.002)}
    )
    assert swept["operating.total_pn0_dbhz"].max() == near(best.total_pn0_dbhz, 1e-4)
    assert swept["operating.total_pn0_dbhz"].max() <= best.total_pn0_dbhz


def test_a_transponder_built_to_the_specification_has_no_margin():
    spec = run(REPORT).specification
    stage = {
        "gain_db": 10,
        "imd30_total_output_w": spec.power_w * 10 ** ((spec.two_tone_ci_db - 30) / 20),
    }
    built = run(
        REPORT, {"transponder.stages": [stage], "downlink.transmitter.power_w": spec.power_w}
    )
    assert (built.operating.margin_db, built.operating.gain_db) == near((0, spec.gain_db))


def test_each_half_runs_alone():
    whole = run(REPORT)
    inputs = whole.to_dict()["inputs"]
    assert run({"study": "data-collection", "access": inputs["access"]}).capacity == whole.capacity
    link = run(inputs, {"access": {"signal_bandwidth_khz": 2}, "transponder.peak_emissions": 15})
    assert (link.capacity, link.specification) == (None, whole.specification)


def test_an_uplink_that_cannot_meet_the_requirement():
    assert "uplink alone" in refusal(
        REPORT, {"uplink.transmitter.eirp_dbw": -5}, satenlace.NoDesignError
    )
