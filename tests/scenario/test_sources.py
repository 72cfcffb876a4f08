"""The `[report]` and `[sources]` tables."""

import datetime
import json

import pytest

import satenlace
from satenlace.runner.api import Typed
from satenlace.scenario.sources import source_of
from support import EXAMPLES, example_result, run

LINK = {
    "study": "budget",
    "carrier": {"bit_rate_bps": 9600, "required_ebn0_db": 10},
    "downlink": {
        "frequency_ghz": 2.2,
        "distance_km": 2000,
        "losses_db": {"Radome": 0.5},
        "transmitter": {"power_w": 1, "gain_dbi": 3},
        "receiver": {"gt_dbk": 5},
    },
}


@pytest.mark.parametrize(
    "sources",
    [
        {"downlink.transmitter.power_w": "data sheet"},
        {"Downlink.Transmitter.power_dBm": "data sheet"},
        {"downlink": {"transmitter": {"power": "data sheet"}}},
        {"downlink": {"transmitter.power_mw": "data sheet"}},
    ],
)
def test_a_source_names_its_key_in_any_spelling(sources):
    result = satenlace.run(LINK | {"sources": sources})
    assert result.warnings == ()
    assert source_of(result._origin, ("downlink", "transmitter", "power_w")) == "data sheet"
    assert source_of(result._origin, "downlink.transmitter.gain_dbi") == ""


def test_a_tables_source_holds_for_its_keys_but_not_for_a_default():
    sources = {"downlink": "plan", "downlink.losses_db.Radome": "measured"}
    origin = satenlace.run(LINK | {"sources": sources})._origin
    assert source_of(origin, "downlink.frequency_mhz") == "plan"
    assert source_of(origin, "downlink.losses_db.Radome") == "measured"
    assert {source_of(origin, key) for key in origin.defaults} == {""}
    assert any(key.startswith("downlink.") for key in origin.defaults)


def test_a_source_that_names_no_key_gets_a_warning():
    sources = {"downlink.frequncy_ghz": "a", "downlink.receiver.diameter_m": "b"}
    misspelt, absent = satenlace.run(LINK | {"sources": sources}).warnings
    assert "Did you mean frequency_ghz?" in misspelt
    assert "downlink.receiver.diameter_m, which this scenario does not give" in absent


def test_both_tables_survive_a_saved_result_and_overrides():
    report = {"author": "Ana", "revision": 2, "date": datetime.date(2026, 3, 1)}
    sources = {"downlink": {"frequency_ghz": "licence", "distance_km": "orbit"}}
    first = satenlace.run(LINK | {"report": report, "sources": sources})
    saved = json.loads(satenlace.render(first, "json"))
    changes = {
        "downlink.frequency_mhz": Typed("2250"),
        "sources.downlink.distance_m": Typed("null"),
        "sources.downlink.receiver.gt_dbk": Typed("2024"),
        "report.notes": Typed("For review"),
    }
    inputs = satenlace.run(saved, changes).to_dict()["inputs"]
    assert inputs["sources"] == {
        "downlink.frequency_mhz": "licence",
        "downlink.receiver.gt_dbk": "2024",
    }
    assert inputs["report"] == {
        "author": "Ana",
        "revision": "2",
        "date": "2026-03-01",
        "notes": "For review",
    }


@pytest.mark.parametrize("name", ["two-way-vsat", "voice", "scpc-1978", "ttc-1985"])
def test_they_change_no_result(name):
    assert name in EXAMPLES
    plain, signed = (
        example_result(name),
        run(name, {"report.author": "Ana", "sources.title": "the plan"}),
    )
    assert signed.to_dict()["results"] == plain.to_dict()["results"]
    assert signed.warnings == plain.warnings


def test_the_1978_program_still_runs_all_its_cases():
    signed = satenlace.run({"study": "legacy", "report": {"author": "Ana"}})
    assert signed.to_dict()["results"] == satenlace.run({"study": "legacy"}).to_dict()["results"]
