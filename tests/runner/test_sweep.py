import json
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satenlace
from satenlace.core.errors import refuse
from satenlace.core.leaves import leaves
from support import BENT_PIPE, CUBESAT, near, run, same, warned

# Each range reaches into values that have no answer.
VARIED = {
    "cubesat": {
        "downlink.elevation_deg": (-10, 95),
        "downlink.frequency_ghz": (0.1, 30),
        "downlink.altitude_km": (200, 40_000),
        "downlink.transmitter.power_dbm": (0, 50),
        "downlink.receiver.pointing_error_deg": (0, 40),
        "downlink.receiver.stages.0.gain_db": (0, 30),
        "downlink.losses_db.atmosphere": (-1, 9),
        "carrier.bit_error_rate": (1e-9, 0.3),
    },
    "bent-pipe": {
        "transponder.input_backoff_db": (-1, 25),
        "uplink.transmitter.eirp_dbw": (40, 70),
        "uplink.interference_ci_db.1": (5, 40),
        "downlink.receiver.diameter_m": (0.1, 20),
        "downlink.frequency_mhz": (3000, 4500),
        "carrier.noise_bandwidth_khz": (1, 9000),
    },
}


def assert_equal_to_single_runs(scenario, vary):
    try:
        swept = satenlace.sweep(scenario, vary)
    except satenlace.InputError:
        swept = None
    for index, point in enumerate(
        np.array(np.meshgrid(*vary.values(), indexing="ij")).reshape(len(vary), -1).T
    ):
        try:
            single, problem = satenlace.run(scenario, dict(zip(vary, point, strict=True))), None
        except satenlace.InputError as error:
            single, problem = None, str(error)
        if single is None:
            assert swept is None or swept["error"][index] in problem
            assert swept is None or swept["total.margin_db"][index] is np.ma.masked
            continue
        for leaf in leaves(single):
            # A varied key's own column is as typed, and its result then has another.
            path = next(x for x in (f"result.{leaf.path}", leaf.path) if x in swept)
            assert swept[path].tolist()[index] == same(leaf.value, 1e-10)


@pytest.mark.parametrize("name", VARIED)
@given(data=st.data())
def test_one_array_evaluation_equals_the_single_runs(name, data):
    keys = data.draw(
        st.lists(st.sampled_from(list(VARIED[name])), min_size=1, max_size=3, unique=True)
    )
    vary = {
        key: data.draw(st.lists(st.floats(*VARIED[name][key]), min_size=1, max_size=3))
        for key in keys
    }
    assert_equal_to_single_runs(satenlace.example(name), vary)


def test_the_worse_hop_can_change_along_a_sweep():
    rain = {
        "station": {"latitude_deg": 3.1, "longitude_deg": 101.7},
        "elevation_deg": 60,
        "rain": {"availability_percent": 99.5},
    }
    changes = {f"{hop}.{k}": v for hop in ("uplink", "downlink") for k, v in rain.items()}
    scenario = satenlace.load(
        BENT_PIPE,
        changes
        | {
            "downlink.frequency_ghz": 12,
            "downlink.receiver.system_noise_k": 90,
            "fades": "separately",
        },
    )
    assert_equal_to_single_runs(scenario, {"uplink.frequency_ghz": [6, 30, 70]})
    assert satenlace.sweep(scenario, {"uplink.frequency_ghz": [6, 30]})[
        "total.faded_hop"
    ].tolist() == ["downlink", "uplink"]


def test_a_grid_is_one_evaluation(monkeypatch):
    calls, describe = [], vars(sys.modules["satenlace.studies.budget.compute"])["radio_of"]
    monkeypatch.setitem(
        vars(sys.modules["satenlace.studies.budget.compute"]),
        "radio_of",
        lambda *a, **k: calls.append(a) or describe(*a, **k),
    )
    swept = satenlace.sweep(
        CUBESAT, {"downlink.elevation_deg": "10:90:20", "carrier.bit_rate_kbps": [9.6, 96]}
    )
    on_arrays = [call for call in calls if isinstance(call[0].bit_rate_bps, np.ndarray)]
    assert (len(on_arrays), swept.shape) == (1, (5, 2))
    assert len(calls) <= 2  # the other looks for inputs with no effect
    assert swept["total.margin_db"].reshape(5, 2)[[0, 4], [0, 1]] == near([7.957, 8.331], 1e-3)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("3:1:-1", [3, 2, 1]),
        ("1:2:0.6", [1, 1.6]),
        ("1, 2.5", [1, 2.5]),
        ("500MHz:1GHz:250MHz", [0.5, 0.75, 1]),
    ],
)
def test_ranges(text, values):
    assert (
        satenlace.sweep(CUBESAT, {"downlink.frequency_ghz": text})[
            "downlink.frequency_ghz"
        ].tolist()
        == values
    )


def test_a_result_that_is_not_a_number_can_be_shown():
    swept = satenlace.sweep(
        BENT_PIPE, {"transponder.input_backoff_db": [5, 20]}, show=["total.limited_by"]
    )
    assert swept["total.limited_by"].tolist() == ["intermodulation", "downlink_noise"]
    assert "intermodulation" in satenlace.render(swept, "html")


def test_the_figure_suits_what_is_varied():
    link, elevation = satenlace.example("cubesat"), {"downlink.elevation_deg": [90, 10, 40]}
    (contours,) = satenlace.sweep(link, elevation | {"carrier.bit_rate_kbps": [96, 9.6]})._figures()
    assert (contours.x.tolist(), contours.y.tolist()) == ([10, 40, 90], [9.6, 96])
    assert contours.z[0] == near(run("cubesat").total.margin_db - np.array([0, 10]))
    (chart,) = satenlace.sweep(link, {"carrier.modulation": "bpsk,gmsk"} | elevation)._figures()
    assert [series.label for series in chart.series] == ["bpsk", "gmsk"]
    assert chart.series[1].y == near(contours.z[:, 0])


def test_points_with_no_answer_are_marked_in_any_study():
    swept = satenlace.sweep(
        satenlace.example("scpc-1978"),
        {"carrier.system": "1,fm-discriminator", "transponder.input_backoff_db": [3, 7]},
    )
    assert [bool(error) for error in swept["error"]] == [False, False, True, False]
    assert swept.to_dict()["results"]["required_gt_dbk"][2] is None
    assert swept["required_gt_dbk"][1] == run("scpc-1978").required_gt_dbk
    assert warned(swept, "1 of 4 points")


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"downlink.elevation_deg": "5:90"}, "START:STOP:STEP"),
        ({"downlink.elevation_deg": "90:5:5"}, "does not lead"),
        ({"downlink.elevation_deg": "5:90:0,5"}, "comma"),
        ({"downlink.elevation_deg": "0:90:1e-12"}, "over the limit"),
        (
            {"downlink.elevation_deg": "0:90:0.01", "downlink.altitude_km": "1:9000:1"},
            "over the limit",
        ),
        ({"downlink.elevation_deg": [100, 110]}, "between 0 and 90"),
        ({"downlink.elevation_deg": [np.nan]}, "finite"),
        ({"downlink.elevation_deg": [5], "downlink.elevation_rad": [1]}, "twice"),
        ({"downlink.elevatoin_deg": [5]}, "Did you mean"),
        ({"downlink.receiver": [5]}, "is a table"),
    ],
)
def test_refusals(vary, words):
    with pytest.raises(satenlace.InputError, match=words):
        satenlace.sweep(CUBESAT, vary)


def test_a_point_with_no_answer_holds_nan_and_counts_stay_whole():
    swept = satenlace.sweep(CUBESAT, {"downlink.elevation_deg": [-5, 10]})
    assert np.isnan(np.asarray(swept["total.margin_db"])).tolist() == [True, False]
    flux = satenlace.sweep(satenlace.example("cubesat"), {"downlink.frequency_ghz": [0.4, 2.25]})
    assert np.isnan(np.asarray(flux["downlink.ground_flux.margin_db"])).tolist() == [True, False]
    counts = satenlace.sweep(satenlace.example("voice"), {"telegraph.symbol_rate_baud": [-1, 50]})
    assert np.isnan(np.asarray(counts["telegraph.fdm_signals"])[0])
    assert '"telegraph.fdm_signals": [null,25]' in satenlace.render(counts, "json")


@pytest.mark.parametrize(
    "vary",
    [
        {
            "downlink.frequency_ghz": [0.4, 2.25, 0.5],
            "downlink.elevation_deg": [-5, -4, -3, 10, 30],
        },
        {"carrier.bit_rate_bps": "1000:9000:1000"},
        {"carrier.modulation": "nothing,bpsk,coherent-fsk", "downlink.elevation_deg": [5, 10, 99]},
    ],
)
def test_blocks_of_any_size_give_one_sweep(monkeypatch, vary):
    whole = satenlace.sweep(satenlace.example("cubesat"), vary)
    for name in ("ARRAY_BLOCK", "SINGLE_BLOCK"):
        monkeypatch.setitem(satenlace.sweep.__globals__, name, 2)
    pieces = satenlace.sweep(satenlace.example("cubesat"), vary)
    assert pieces == whole
    assert satenlace.render(pieces, "csv") == satenlace.render(whole, "csv")
    assert json.loads(satenlace.render(pieces, "json")) == pieces.to_dict()


@pytest.mark.parametrize("in_arrays", [True, False])
def test_a_line_that_fails_when_it_is_read_fails_its_point_alone(monkeypatch, in_arrays):
    def band(frequency_hz):
        refuse(frequency_hz > 2.5e9, "No band.")
        return "S"

    monkeypatch.setattr("satenlace.link.report.hop._band", band)
    monkeypatch.setattr("satenlace.runner.sweep.takes_array", lambda _: in_arrays)
    swept = satenlace.sweep(CUBESAT, {"downlink.frequency_mhz": [2200, 3000, 2300]})
    assert list(swept["error"]) == [None, "No band.", None]
    assert np.ma.getmaskarray(swept["total.margin_db"]).tolist() == [False, True, False]
