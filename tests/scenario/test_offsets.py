"""A spread's ends as offsets, and the doubts of how a spread was typed."""

import tomllib

import pytest

import satenlace
from satenlace.runner.api import Typed
from satenlace.runner.formulas.sheet import formulas
from satenlace.workbench import jobs
from satenlace.workbench.messages import Ask
from support import CUBESAT, near, refusal, run, warned

POWER, GAIN = "downlink.transmitter.power_w", "downlink.transmitter.gain_dbi"
LINK = CUBESAT | {"downlink": CUBESAT["downlink"] | {"transmitter": {"power_w": 2, "gain_dbi": 30}}}
HALF_DB = 3.010299957
IN_DB = {"nominal": 2, "adverse_by": "-1 dB", "favorable_by": "+0.5 dB"}


def changes_db(result):
    found = result.tolerance
    return found.adverse_db - found.nominal_db, found.favorable_db - found.nominal_db


@pytest.mark.parametrize(
    ("key", "parts", "expected"),
    [
        (GAIN, {"nominal": 30, "adverse_by": -0.5, "favourable_by": "+0.4"}, (-0.5, 0.4)),
        (GAIN, {"nominal": 8, "adverse_by": "−7 dB"}, (-7, 0)),
        ("downlink.losses_db.a", {"nominal": 1, "adverse_by": 0.3, "favorable": 0.8}, (-0.3, 0.2)),
        (POWER, IN_DB, (-1, 0.5)),
        (POWER, {"nominal": 2, "adverse_by": -1, "favorable_by": "2000 mW"}, (-HALF_DB, HALF_DB)),
        (POWER, {"nominal": 2, "adverse_by": "-50 %", "favorable_by": "1 dB"}, (-HALF_DB, 1)),
        (POWER, {"nominal": 2, "adverse_by": "-1 dB", "favorable_by": 2}, (-1, HALF_DB)),
        (POWER, {"nominal": 2, "adverse_by": "-1 dB", "plus_minus": 2}, (-1, HALF_DB)),
        (POWER, {"nominal": "30 dBm", "adverse_by": -1, "favorable_by": "1 W"}, (-1, HALF_DB)),
    ],
)
def test_an_offset_is_added_and_a_saved_result_reads_the_same(key, parts, expected, tmp_path):
    result = run(LINK, {key: parts})
    assert (changes_db(result), result.warnings) == (near(expected, 1e-8), ())
    satenlace.save(result, tmp_path / "saved.json")
    again = satenlace.run(tmp_path / "saved.json")
    assert (changes_db(again), again.warnings) == (near(expected, 1e-8), ())


def test_offsets_are_set_swept_and_carried_along():
    result = run(LINK, {POWER: IN_DB})
    assert changes_db(run(result, {POWER: 8})) == near((-1, 0.5))
    assert changes_db(run(result, {f"{POWER}.adverse": 1})) == near((-HALF_DB, 0.5))
    assert changes_db(run(result, {f"{POWER}.adverse_by": -1})) == near((-HALF_DB, 0.5))
    in_dbm = "downlink.transmitter.power_dbm.adverse_by"
    assert changes_db(run(LINK, {in_dbm: -2})) == near((-2, 0))
    grid = satenlace.sweep(LINK, {in_dbm: [-2, -1]})
    assert list(grid["tolerance.adverse_db"] - grid["total.margin_db"]) == near([-2, -1])
    assert formulas(result).inputs[f"{POWER}.adverse"] == near(-1)
    with pytest.raises(satenlace.InputError, match="Name the adverse value"):
        satenlace.solve(result, f"{POWER}.adverse_by", "tolerance.adverse_db=0")


def test_the_workbench_swaps_an_end_for_an_offset():
    text = 'study = "budget"\n[downlink.transmitter]\ngain_dbi = { nominal = 30, adverse = 29 }\n'
    edit = {"do": "set", "path": GAIN.split("."), "part": "adverse_by", "text": "-0.5"}
    *_, reply = jobs.edit(Ask(work={"text": text}, edits=[edit]), {})
    typed = tomllib.loads(reply["text"])["downlink"]["transmitter"]["gain_dbi"]
    assert typed == {"nominal": 30, "adverse_by": -0.5}


def test_a_bad_offset_is_refused():
    assert "both adverse and adverse_by" in refusal(LINK, {POWER: IN_DB | {"adverse": 1}})
    assert "adverse value is -1" in refusal(LINK, {POWER: {"nominal": 2, "adverse_by": -3}})
    assert "greater than 0" in refusal(LINK, {POWER: IN_DB | {"nominal": 0}})
    assert "adverse_by" in refusal(LINK, {"downlink.altitude_km": IN_DB})


@pytest.mark.parametrize(
    ("parts", "is_doubtful"),
    [
        ({"nominal": 30, "adverse": -0.5}, True),
        ({"nominal": 1, "adverse": "+0.5"}, True),
        ({"nominal": "+1", "adverse": "+0.5"}, False),
        ({"nominal": 1, "adverse": -0.5}, False),
    ],
)
def test_an_end_that_looks_like_an_offset(parts, is_doubtful):
    result = run(LINK, {GAIN: parts})
    assert warned(result, "write adverse_by") == is_doubtful
    assert run(result).warnings == result.warnings


@pytest.mark.parametrize(
    "settings",
    [
        {"": "1.500 ± 5 %"},
        {"": Typed("{nominal=1.4, adverse=1.500}")},
        {"": "1.500 ± 5 %", ".law": "gaussian"},
    ],
)
def test_a_spread_does_not_hide_a_thousands_mark(settings):
    typed = {f"carrier.bit_rate_kbps{part}": value for part, value in settings.items()}
    assert warned(run(LINK, typed), "write 1500")


def test_nor_does_a_spread_that_is_carried_along():
    link = LINK | {"carrier": {"bit_rate_bps": "1200 ± 5 %", "required_ebn0_db": 9.6}}
    assert warned(run(link, {"carrier.bit_rate_bps": Typed("2.400")}), "write 2400")
