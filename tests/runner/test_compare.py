import json
import math
import pickle

import pytest

import satenlace
from budgets import BUDGETS
from support import BENT_PIPE, CUBESAT, EXAMPLES, example_result, near, run


def shares(result):
    assert sum(s.margin_change_db for s in result.shares) == near(result.margin_change_db)
    return {share.key: share.margin_change_db for share in result.shares}


def test_decibels_that_add_have_their_closed_forms():
    changes = {
        "downlink.transmitter.eirp_dbm": 30,
        "carrier.bit_rate_kbps": 4.8,
        "downlink.receiver.system_noise_k": 900,
        "downlink.losses_db.radome": 0.4,
    }
    result = satenlace.compare(CUBESAT, None, changes | {"title": "Other"})
    assert shares(result) == {
        "carrier.bit_rate_bps": near(10 * math.log10(2)),
        "downlink.transmitter.eirp_dbw": near(3),
        "downlink.receiver.system_noise_k": near(-10 * math.log10(1.5)),
        "downlink.losses_db.radome": near(-0.4),
    }
    inputs = {row.key: (row.before, row.after, row.unit) for row in result.inputs}
    assert inputs["downlink.losses_db.radome"] == (None, 0.4, "dB")
    assert inputs["title"] == (None, "Other", "")
    moved = {row.key: row.change for row in result.lines}
    assert moved["downlink.eirp_dbw"] == near(3)
    assert "downlink.distance_km" not in moved


def test_inputs_that_interact_get_the_mean_of_both_orders():
    up, down = {"uplink.receiver.gt_dbk": -12}, {"downlink.receiver.gt_dbk": 30}
    base, a, b, both = (run(BENT_PIPE, each).total.margin_db for each in ({}, up, down, up | down))
    assert a - base != near(both - b, 0.1)
    found = shares(satenlace.compare(BENT_PIPE, None, up | down))
    assert found["uplink.receiver.gt_dbk"] == near((a - base + both - b) / 2)


def test_keys_that_stand_in_for_each_other_have_one_share():
    changes = {
        "downlink.receiver.gain_dbi": None,
        "downlink.receiver.diameter_m": 3,
        "downlink.receiver.efficiency": 0.5,
        "downlink.losses_db.polarization": 1,
    }
    found = shares(satenlace.compare(CUBESAT, None, changes))
    assert found.pop("downlink.losses_db.polarization") == near(2)
    assert all(name in next(iter(found)) for name in ("gain_dbi", "diameter_m", "efficiency"))


@pytest.mark.parametrize(("one", "other"), [*zip(BUDGETS, [*BUDGETS][1:], strict=False)])
def test_any_two_budgets_share_out_the_whole_change(one, other, monkeypatch):
    monkeypatch.setattr("satenlace.runner.attribution.RUNS", 300)  # any number of orders adds up
    assert shares(satenlace.compare(BUDGETS[one], BUDGETS[other]))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_result_equals_its_own_saved_copy(name):
    result = example_result(name)
    same = satenlace.compare(result, json.loads(satenlace.render(result, "json")))
    assert same._verdict().text == "No input differs, and no line moved."
    assert len(same.warnings) == 2 * len(result.warnings)


def test_spreads_tables_and_other_studies():
    result = satenlace.compare(
        satenlace.example("s-band-mission"), None, {"downlink.transmitter.power_w.adverse": 1}
    )
    assert [(r.key, r.before, r.after) for r in result.inputs] == [
        ("downlink.transmitter.power_w.adverse", 1.6, 1)
    ]
    assert "tolerance.sigma_db" in [row.key for row in result.lines]
    result = satenlace.compare(satenlace.example("uhf-passes"), None, {"orbit.altitude_km": 700})
    assert {"passes", "total.daily_volume_mbyte"} <= {row.key for row in result.lines}
    assert result.shares == ()


def test_the_command_in_every_format(command, tmp_path):
    satenlace.save(run(CUBESAT), "a.json")
    satenlace.save(run(CUBESAT, {"downlink.frequency_mhz": 437.125}), "b.json")
    ran = command("compare", "a.json", "b.json", "--html", "c.html", "--plot", "c.png")
    assert (ran.status, ran.err, "437.125" in ran.out) == (0, "", True)
    assert (
        "shares.0.key,downlink.frequency_mhz"
        in command("compare", "a.json", "b.json", "--format", "csv").out
    )
    (tmp_path / "c.json").write_text(command("compare", "a.json", "b.json", "--format", "json").out)
    result = satenlace.compare("a.json", "b.json")
    assert satenlace.compare("c.json") == result == pickle.loads(pickle.dumps(result))
    assert command("compare", "-", "b.json", stdin=(tmp_path / "a.json").read_bytes()).status == 0


def test_what_cannot_be_compared_and_what_has_changed_since(command, tmp_path):
    satenlace.save(satenlace.sweep(CUBESAT, {"downlink.elevation_deg": [5, 9]}), "sweep.json")
    satenlace.save(run("plan"), "plan.json")
    saved = run(CUBESAT).to_dict()
    saved["results"]["total"]["margin_db"] = 99.0
    (tmp_path / "a.json").write_text(json.dumps(saved))
    for other, words in (
        (["sweep.json"], "is a sweep"),
        (["plan.json"], "of one study"),
        ([], "needs a second"),
    ):
        ran = command("compare", "a.json", *other)
        assert (ran.status, words in ran.err) == (2, True)
    assert (
        "holds total.margin_db = 99.0, but its inputs now give"
        in command("compare", "a.json", "a.json").err
    )
