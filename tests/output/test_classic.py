"""The classic budget, and the diagram that is drawn from it."""

import math
import pickle
from xml.etree import ElementTree

import pytest

import satenlace
from satenlace.core.needs import Incomplete
from satenlace.core.result import Later
from satenlace.output.classic import sheets
from satenlace.output.diagram import svg
from satenlace.runner import api
from satenlace.runner.lookup import look_up
from scenarios import mixed
from support import EXAMPLES, example_result, run

STUDIES = ("budget", "passes", "ttc", "scpc", "data-collection")
LINKS = [name for name in EXAMPLES if satenlace.example(name).study in STUDIES]
RAIN = {"uplink.rain": {"attenuation_db": 4}, "downlink.rain": {"attenuation_db": 2}}


def check_sums(sheet, column):
    """As a reviewer would, with a calculator."""
    running, noises, margins = None, [], []
    for row in sheet.rows:
        value = row.cells[column].value
        if value is None or row.role == "fact":
            continue
        if row.role == "start":
            running = value
        elif row.role in "+−":
            running += value if row.role == "+" else -value
        elif row.role == "noise":
            noises.append(value)
        elif row.role == "all":
            running = -10 * math.log10(sum(10 ** (-db / 10) for db in noises))
        elif row.role == "least":
            running = min(margins)
        if row.is_sum:
            assert value == pytest.approx(running, abs=1e-6), (row.label, sheet.columns[column])
            noises += [value] * (row.key.endswith(".cn0_dbhz"))
            margins += [value] * ("margin" in row.key)


def check(result):
    for sheet in sheets(result):
        for column in range(len(sheet.columns)):
            check_sums(sheet, column)
        for cell in (cell for row in sheet.rows for cell in row.cells if cell.line):
            assert look_up(result, cell.line)[0] == pytest.approx(cell.value)
    if drawn := svg(result):
        assert not any("style" in part.attrib for part in ElementTree.fromstring(drawn).iter())


def margins(sheet):
    assert sheet.rows[-1].key == "margin_db"
    return dict(zip(sheet.columns, sheet.rows[-1].cells, strict=True))


@pytest.mark.parametrize("name", LINKS)
def test_an_examples_rows_add_up(name):
    result = example_result(name)
    assert bool(sheets(result)) == bool(result.uplink or result.downlink)
    check(result)


@pytest.mark.parametrize(
    ("study", "count"), {"budget": 60, "scpc": 4, "ttc": 4, "data-collection": 2}.items()
)
def test_mixed_scenarios_add_up(study, count):
    for _, result in mixed(study, count):
        check(result)
        if study == "budget" and result.total.margin_db is not None and not result.total.weaker_hop:
            judged = [x.rows[-1].cells[x.judged] for x in sheets(result)]
            assert result.total.margin_db in [cell.value for cell in judged if cell.line]


def test_each_rain_is_the_link_with_that_rain_alone():
    noise = {"downlink.receiver": {"gain_dbi": 45, "system_noise_k": 120}}
    (sheet,) = sheets(run("bent-pipe", RAIN | noise))
    found = margins(sheet)
    assert [*found] == ["Clear sky", "Uplink rain", "Downlink rain"]
    assert found["Clear sky"].line == "clear_sky.margin_db"
    for hop in ("uplink", "downlink"):
        alone = run("bent-pipe", {f"{hop}.rain": RAIN[f"{hop}.rain"]} | noise)
        assert found[f"{hop.capitalize()} rain"].value == pytest.approx(alone.total.margin_db)
    (sheet,) = sheets(run("bent-pipe", RAIN | noise | {"fades": "together"}))
    assert sheet.columns == ["Clear sky", "Rain on both"]


def test_tolerances_give_three_columns():
    spread = {"nominal": 1, "adverse": 2.5, "favorable": 0.5}
    result = run("cubesat", {"downlink.losses_db.radome": spread})
    check(result)
    found = margins(*sheets(result))
    assert [*found] == ["Nominal", "Adverse", "Favourable"]
    nominal_db = result.total.margin_db
    expected = [nominal_db, nominal_db - 1.5, nominal_db + 0.5]
    assert [cell.value for cell in found.values()] == pytest.approx(expected)
    assert all(cell.line for cell in found.values())


def test_a_two_way_link_has_a_sheet_and_a_drawing_for_each_direction():
    result = run("two-way-vsat")
    forward, back = sheets(result)
    assert back.rows[-1].cells[back.judged].line == "return_link.total.margin_db"
    assert (forward.title, back.title) == ("Forward link budget", "Return link budget")
    assert f"Margin {result.return_link.total.margin_db:.2f} dB" in svg(result, "return")
    assert 'data-inputs="downlink.receiver"' in svg(result, "forward")


def test_passes_are_judged_at_the_mask():
    result = run("uhf-passes")
    (sheet,) = sheets(result)
    elevation = next(row for row in sheet.rows if row.label == "Elevation")
    mask_deg = result.to_dict()["inputs"]["stations"][0]["min_elevation_deg"]
    assert elevation.cells[sheet.judged].value == pytest.approx(mask_deg, abs=0.01)
    assert margins(sheet)["Best instant"].line == "downlink.margin_db"


def test_a_plain_run_works_out_no_case_and_a_pickle_keeps_them():
    result = run("bent-pipe")
    unread = vars(result)["_budgets"]
    assert type(unread) is Later
    assert "value" not in vars(unread)
    assert sheets(pickle.loads(pickle.dumps(result))) == sheets(result)


def test_an_unfinished_link_is_drawn_as_far_as_it_goes():
    with pytest.raises(Incomplete) as caught:
        api.compute(api.checked(satenlace.example("cubesat"), {"downlink.receiver": None}))
    drawn = svg(caught.value.partial)
    assert "dBW" in drawn
    assert "G/T –" in drawn
    assert "Margin" not in drawn
    assert svg(run("voice")) == ""
