"""New links, their marks, places, and the ways between a budget and its passes."""

import base64
import re
import tomllib

import pytest

import satenlace
from satenlace.core.errors import InputError
from satenlace.runner import examples
from satenlace.workbench import assumptions, flying, instant, jobs
from satenlace.workbench.messages import Ask
from satenlace.workbench.new_link.design import DOES_NOT_CLOSE
from satenlace.workbench.new_link.kinds import KINDS, new_link
from satenlace.workbench.places import Place, place_in
from satenlace.workbench.questions import BadAnswer
from satenlace.workbench.rewriting import draft_of
from satenlace.workbench.sourcing import with_assumptions
from support import TLE

SANTA_MARIA = "-29.71, -53.72"


def run(text, overrides=None):
    return satenlace.run(tomllib.loads(text), overrides)


def marked(text):
    marks = assumptions.marks(text, draft_of(text).model)
    return {".".join(map(str, mark.path)) for mark in marks}


def first(job, text, **more):
    return next(job(Ask(work={"text": text}, **more), {}))


@pytest.mark.parametrize("band", ["VHF", "UHF", "S band", "X band"])
@pytest.mark.parametrize("altitude", ["", "350", "1200 km"])
def test_a_small_satellite_closes_in_every_band(band, altitude):
    link = new_link("small-satellite", {"band": band, "altitude_km": altitude})
    result = run(link.text)
    assert (link.notices, [*result.warnings]) == ([], [])
    assert result._verdict().passed, result._verdict().text
    assert ("downlink.altitude_km" in marked(link.text)) == (not altitude)


@pytest.mark.parametrize("band", ["C band", "Ku band", "Ka band"])
@pytest.mark.parametrize(
    ("slot", "place", "hub"),
    [
        ("70 W", "-3.1, -60", "-23.55, -46.63"),
        ("13", "69.65, 18.96", ""),
        ("172°E", "18 S 178 W", "-33.9, 151.2"),
    ],
)
def test_a_two_way_service_closes_both_ways(band, slot, place, hub):
    link = new_link("two-way", {"band": band, "slot_deg": slot, "place": place, "hub": hub})
    result = run(link.text)
    assert (link.notices, [*result.warnings]) == ([], [])
    assert result._verdict().passed, result._verdict().text
    assert min(result.total.margin_db, result.return_link.total.margin_db) >= 1


def test_a_service_keeps_the_availability_that_was_asked_for():
    answers = {"slot_deg": "-70", "place": SANTA_MARIA, "hub": "-23.55 -46.63", "rate_mbps": "150"}
    result = run(new_link("one-way", answers | {"availability_percent": "99,7"}).text)
    assert result.availability.total_percent >= 99.7
    assert result._verdict().passed


@pytest.mark.parametrize("hub", ["", "-23.55 -46.63", SANTA_MARIA])
def test_the_least_dish_gives_the_availability_asked_for_and_no_more(hub):
    answers = {"slot_deg": "-70", "place": SANTA_MARIA, "hub": hub, "availability_percent": "99.7"}
    link = tomllib.loads(new_link("one-way", answers).text)
    result = satenlace.solve(link, "downlink.receiver.diameter_m", "total.margin_db=1")
    # With the hops apart, the one that does not set the margin has some outage to spare.
    assert 99.7 - 1e-3 <= result.availability.total_percent < 99.84
    assert (result.total.faded_hop == "both") == (hub == SANTA_MARIA)


@pytest.mark.parametrize("band", ["S band", "X band", "Ka band"])
@pytest.mark.parametrize("distance", ["384400 km", "2.5", "30 au"])
def test_deep_space_finds_a_rate(band, distance):
    result = run(new_link("deep-space", {"band": band, "distance_au": distance}).text)
    assert result.total.margin_db >= 3
    assert not result.warnings


def test_the_other_kinds_open_their_studies():
    fleet = run(new_link("constellation", {"place": SANTA_MARIA, "planes": "3"}).text)
    assert len(fleet.satellites) == 24
    assert fleet.total.daily_volume_mbyte > 0
    flown = new_link("small-satellite", {"place": SANTA_MARIA, "elements": TLE})
    assert run(flown.text).total.daily_volume_mbyte > 0
    assert run(new_link("1978", {}).text) == satenlace.run({"study": "legacy", "system": 4})
    assert all(5 <= len(kind.questions) <= 8 for name, kind in KINDS.items() if name != "1978")


def test_answers_are_kept_where_they_cannot_close():
    link = new_link("small-satellite", {"rate_kbps": "5 Mbps", "power_w": "20 dBm"})
    assert link.notices == [DOES_NOT_CLOSE]
    table = tomllib.loads(link.text)
    assert table["carrier"]["bit_rate_kbps"] == 5000
    assert table["downlink"]["transmitter"]["power_w"] == 0.1


@pytest.mark.parametrize(
    ("kind", "answers", "name", "words"),
    [
        ("one-way", {"slot_deg": "100 E", "place": SANTA_MARIA}, "place", "too low"),
        ("one-way", {"place": SANTA_MARIA}, "slot_deg", "is needed"),
        ("small-satellite", {"rate_kbps": "9,600"}, "rate_kbps", "comma"),
        ("small-satellite", {"altitude_km": "5"}, "altitude_km", "from 100"),
        ("small-satellite", {"elements": TLE}, "place", "station's place"),
        ("small-satellite", {"elements": "1 2 3"}, "elements", "cannot be used"),
        ("constellation", {"planes": "2.5"}, "planes", "whole"),
    ],
)
def test_a_bad_answer_names_its_question(kind, answers, name, words):
    with pytest.raises(BadAnswer, match=words) as caught:
        new_link(kind, answers)
    assert caught.value.name == name


def test_a_mark_ends_with_a_confirmation_or_an_edit_and_no_other():
    text = new_link("small-satellite", {}).text
    edits = [
        {"do": "confirm", "path": ["carrier", "bit_rate_bps"]},
        {"do": "set", "path": ["downlink", "transmitter", "power_w"], "text": "2"},
    ]
    edited = first(jobs.edit, text, edits=edits)["edited"]
    assert marked(text) - marked(edited) == {"carrier.bit_rate_bps", "downlink.transmitter.power_w"}
    assert edited.count("# assumed") == len(marked(edited))
    typed = text.replace("altitude_km = 550", "altitude_km = 600")
    assert marked(text) - marked(typed) == {"downlink.altitude_km"}


@pytest.mark.parametrize(
    "typed",
    [
        *("-29.75, -53.5", "-29.75 -53.5", "(−29.75; −53.5)", "-29.75\t306.5", "-29.75-053.5/"),
        *("-29,75 -53,5", "-29,75, -53,5", "-29,75;-53,5", "29.75° S, 53.5° W", "S29.75 W53.5"),
        *("29°45'S 53°30'W", "29°45′00″S 53°30′00″W", "53 30 W 29 45 S", "S 29° 45.0 W 053° 30.0"),
        *("29.75 south, 53.5 west", "lon: -53.5, lat: -29.75", '{"lat": -29.75, "lng": -53.5}'),
        *("geo:-29.75,-53.5", "https://maps.example/@-29.75,-53.5,12z", "29.75S53.5W"),
    ],
)
def test_a_place_is_read_as_it_is_usually_written(typed):
    assert place_in(typed) == (-29.75, -53.5)


def test_a_locator_gives_the_middle_of_its_square():
    assert place_in("JN58td") == pytest.approx((48.1458, 11.625))


@pytest.mark.parametrize(
    "typed", ["", "Lisbon", "-29.75", "-29,75", "29°45'S", "29°45'", "29 45 S", "120, 30", "1 2 3"]
)
def test_what_is_not_surely_a_place_is_refused(typed):
    with pytest.raises(InputError, match="Give the latitude"):
        place_in(typed)


@pytest.mark.parametrize("name", ["cubesat", "s-band-mission"])
def test_a_flown_budget_has_the_budgets_cn0_at_the_same_range(name):
    budget = examples.text(name)
    passes = flying.fly(budget, place=Place(-29.71, -53.72)).text
    rise = run(passes, {"series": {}}).series[0]
    assert rise.elevation_deg == pytest.approx(run(budget).downlink.elevation_deg, abs=1e-3)
    there = run(budget, {"downlink.altitude_km": None, "downlink.distance_km": rise.distance_km})
    assert rise.cn0_dbhz == pytest.approx(there.total.cn0_dbhz, abs=1e-6)
    assert passes.startswith(budget[:200])


def test_marks_go_along_on_a_flight():
    budget = new_link("small-satellite", {"place": SANTA_MARIA}).text
    passes = flying.fly(budget).text
    moved = {"orbit.altitude_km", "orbit.descending_node_time", "stations.0.min_elevation_deg"}
    assert marked(passes) - marked(budget) == moved
    assert marked(budget) - marked(passes) == {"downlink.altitude_km", "downlink.elevation_deg"}


@pytest.mark.parametrize(
    ("name", "numbers"),
    [("uhf-passes", [3]), ("x-band-imager", range(6)), ("relay", [1]), ("lunar-orbiter", [0])],
)
def test_any_instant_of_a_pass_opens_with_its_cn0(name, numbers):
    passes = examples.text(name).replace("days = 10", "days = 1")
    passes = re.sub(r"(?s)pattern = \[.*?\n\]", "gain_dbi = 3", passes)
    for number in numbers:
        series = run(passes, {"series.number": number, "series.step_s": 60}).series
        for row in (0, len(series) // 2):
            budget = instant.budget_at(passes, number, 60.0 * row)
            assert budget.notices == []
            total = run(budget.text).total
            assert total.cn0_dbhz == pytest.approx(series[row].cn0_dbhz, abs=1e-5)


def test_a_nadir_beam_says_what_the_round_earth_changes():
    """The two nadir angles are up to 0.2° apart, and this pattern's slope is 1/3 dB a degree."""
    passes = examples.text("x-band-imager").replace("days = 10", "days = 1")
    for number in range(4):
        budget = instant.budget_at(passes, number, 0)
        rise = run(passes, {"series.number": number, "series.step_s": 600}).series[0]
        apart_db = run(budget.text).total.cn0_dbhz - rise.cn0_dbhz
        assert abs(apart_db) < 0.2 / 3
        assert (f"{apart_db:+.2f} dB" in "".join(budget.notices)) == (abs(apart_db) > 0.005)


def test_sources_follow_their_keys():
    sources = '[sources]\n"downlink.altitude_km" = "ICD"\n"downlink.frequency_mhz" = "licence"\n'
    passes = flying.fly(examples.text("cubesat") + sources, place=Place(40, -4)).text
    kept = {"downlink.frequency_mhz": "licence"}
    assert tomllib.loads(passes)["sources"] == kept | {"orbit.altitude_km": "ICD"}
    assert tomllib.loads(instant.budget_at(passes, 0, 5).text)["sources"] == kept


def test_a_pass_to_a_relay_is_offered_without_an_elevation():
    reply = first(jobs.start, examples.text("relay"), step="pass")
    assert reply["elevation_deg"] is None
    assert 35_000 < min(reply["distance_km"]) < 43_000


def test_a_pass_that_was_opened_flies_again_as_it_was():
    passes = flying.with_elements(examples.text("uhf-passes"), TLE)
    again = flying.fly(instant.budget_at(passes, 0, 10).text).text
    assert run(again).total == run(passes).total


@pytest.mark.parametrize(("name", "words"), [("ku-tv", "stays in view"), ("uhf-passes", "budget")])
def test_what_cannot_fly_says_why(name, words):
    with pytest.raises(InputError, match=words):
        flying.fly(examples.text(name))


@pytest.mark.parametrize("study", [*satenlace.studies.STUDIES])
def test_an_empty_scenario_has_needs_and_no_mistake(study):
    problems = first(jobs.answer, f'study = "{study}"').get("problems", [])
    assert [problem["text"] for problem in problems if "need" not in problem] == []


def test_a_mistake_is_told_from_a_need():
    text = examples.text("cubesat").replace("power_w = 1\n", "").replace("= 10\n", "= 95\n")
    mistake, lack = first(jobs.answer, text)["problems"]
    assert "need" not in mistake
    paths = [key["path"] for way in lack["need"]["ways"] for key in way]
    assert ("downlink", "transmitter", "power_w") in paths


def test_a_report_says_what_is_still_assumed():
    text = new_link("small-satellite", {}).text + '[sources]\n"downlink.altitude_km" = "Launcher"\n'
    goal = {"kind": "solve", "key": "downlink.transmitter.power_dbm", "result": "total.margin_db"}
    ask = Ask(work={"text": text, "goal": goal | {"value": "3"}})
    report = b"".join(base64.b64decode(x["piece"]) for x in jobs.download(ask, {})).decode()
    assert "Assumed. Usual in this band" in report
    assert "Launcher" in report
    assert "A usual low orbit" not in report
    assert "A small radio" not in report


@pytest.mark.parametrize("kind", ["two-way", "constellation"])
def test_assumptions_as_sources_change_no_number_and_raise_no_warning(kind):
    text = new_link(kind, {"slot_deg": "-70", "place": SANTA_MARIA, "planes": "1"}).text
    plain, sourced = run(text).to_dict(), run(with_assumptions(text, [])).to_dict()
    assert sourced["inputs"]["sources"].keys() == marked(text)
    assert (sourced["results"], sourced["warnings"]) == (plain["results"], plain["warnings"])
