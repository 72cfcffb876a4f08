"""A workbook that we wrote is opened again, after openpyxl or LibreOffice has saved it."""

import json
from datetime import datetime

import openpyxl
import pytest

import satenlace
from calc import recalculated
from satenlace.output import workbook
from satenlace.workbench import jobs
from satenlace.workbench.messages import Ask, Work
from support import CUBESAT, EXAMPLES, example_result, near, run, same

ELEVATION, RATE = "downlink.elevation_deg", "carrier.bit_rate_bps"


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(workbook, "_pictures", lambda *_: None)


class Review:
    def __init__(self, result, folder, name="review"):
        self.path = folder / f"{name}.xlsx"
        satenlace.save(result, self.path)
        self.book = openpyxl.load_workbook(self.path)
        self.inputs = self.book["Inputs"]

    def cell(self, key, column=1):
        return next(row[column] for row in self.inputs.iter_rows() if row[0].value == key)

    def saved(self, edits=()):
        for key, value in dict(edits).items():
            self.cell(key).value = value
        self.book.save(self.path)
        return self.path

    def loaded(self, edits=()):
        return satenlace.load(self.saved(edits))


def stations(count):
    rows = [{"name": f"S{n}", "latitude_deg": n / 3, "longitude_deg": 10 * n} for n in range(count)]
    return satenlace.load(satenlace.example("uhf-passes"), {"stations": rows})


@pytest.fixture(scope="module")
def through_calc(tmp_path_factory):
    folder = tmp_path_factory.mktemp("returned")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "_pictures", lambda *_: None)
        results = {name: example_result(name) for name in EXAMPLES}
        for name, result in results.items():
            satenlace.save(result, folder / f"{name}.xlsx")
        amber = Review(results["ku-tv"], folder, "amber")
        amber.saved({"downlink.frequency_mhz": "=11000+700"})
    recalculated(sorted(folder.glob("*.xlsx")), folder)
    return results, folder


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_unchanged_workbook_is_its_scenario(name, through_calc):
    results, folder = through_calc
    for path in (folder / f"{name}.xlsx", folder / "calc" / f"{name}.xlsx"):
        back = satenlace.load(path)
        assert back.warnings == satenlace.example(name).warnings
        assert back.to_dict() == satenlace.load(results[name]).to_dict()
        assert back._origin.defaults == results[name]._origin.defaults


def test_an_amber_input_leaves_no_stale_margin_and_is_worked_out_again(through_calc):
    path = through_calc[1] / "calc" / "amber.xlsx"
    book = openpyxl.load_workbook(path, data_only=True)
    for sheet in ("Results", "Inputs"):
        assert book[sheet]["A2"].value.startswith("The result is out of date")
    back = satenlace.run(path)
    assert back.total.margin_db == run("ku-tv", {"downlink.frequency_mhz": 11700}).total.margin_db
    assert "now holds a formula. Its stored value, 11700, is read" in back.warnings[0]


@pytest.mark.parametrize(
    ("example", "edits"),
    [
        ("cubesat", {ELEVATION: 25, "title": "Reviewed"}),
        ("cubesat", {ELEVATION: "25", RATE: "19.2 kbps"}),
        ("cubesat", {ELEVATION: "25 ± 2"}),
        ("s-band-mission", {"downlink.altitude_km": 620, "tolerance.required_nominal_db": 6}),
        ("two-way-vsat", {"return_link.carrier.required_margin_db": 2.5}),
        ("uhf-passes", {"stations.0.latitude_deg": 12.5}),
    ],
)
def test_edited_cells_are_overrides(example, edits, tmp_path):
    back = Review(run(example), tmp_path).loaded(edits)
    assert back.to_dict() == satenlace.load(satenlace.example(example), edits).to_dict()
    assert not [warning for warning in back.warnings if "review.xlsx" in warning]


def test_a_spread_keeps_its_unit_and_takes_new_ends(tmp_path):
    power = "downlink.transmitter.power"
    typed = {f"{power}_w": "2 ± 10 %", ELEVATION: "20 ± 2"}
    review = Review(run("cubesat", typed), tmp_path)
    edits = {f"{power}_w": 4, f"{power}_w.adverse − nominal": -25}
    back = satenlace.run(review.saved(edits | {f"{ELEVATION}.favorable − nominal": "5"}))
    meant = {
        f"{power}_w": {"nominal": 4, "adverse": 3, "favorable": 4.4},
        ELEVATION: {"nominal": 20, "adverse": 18, "favorable": 25},
    }
    ours, theirs = (
        json.loads(satenlace.render(x, "json"))["results"]["tolerance"]
        for x in (run("cubesat", meant), back)
    )
    numbers = {name: x for name, x in ours.items() if isinstance(x, float)}
    assert {name: theirs[name] for name in numbers} == same(numbers, 1e-9)
    assert numbers


def test_a_unit_a_percentage_and_a_date_are_read_as_shown(tmp_path):
    review = Review(run("ku-tv"), tmp_path)
    review.cell("downlink.frequency_mhz", 2).value = "GHz"
    review.cell("downlink.rain.availability_percent").number_format = "0.0%"
    back = review.loaded(
        {"downlink.frequency_mhz": 11.7, "downlink.rain.availability_percent": 0.995}
    )
    assert back.to_dict()["downlink"]["frequency_mhz"] == near(11_700)
    assert back.to_dict()["downlink"]["rain"]["availability_percent"] == 99.5
    assert "another unit" in back.warnings[0]


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("high", "must be a number"),
        ("#DIV/0!", "must be a number"),
        (datetime(2026, 3, 4), "a date or a time"),
        ("=5*5", "no stored value"),
    ],
)
def test_a_bad_cell_is_named(value, words, tmp_path):
    review = Review(run("cubesat"), tmp_path)
    with pytest.raises(satenlace.InputError, match=words) as error:
        review.loaded({ELEVATION: value})
    assert f"review.xlsx: Inputs!{review.cell(ELEVATION).coordinate}" in str(error.value)


def test_blank_deleted_and_added_rows_get_warnings(tmp_path):
    losses = {"downlink.losses_db": {"radome": 1, "cable": 2, "ice": 3}}
    review = Review(run("cubesat", losses), tmp_path)
    review.inputs.delete_rows(review.cell("downlink.losses_db.cable").row)
    review.inputs.insert_rows(7)
    review.inputs["A7"], review.inputs["B7"] = "downlink.losses_db.snow", 4
    blank = review.cell("downlink.losses_db.ice").coordinate
    back = review.loaded({"downlink.losses_db.ice": None, ELEVATION: 33})
    assert back.to_dict()["downlink"]["losses_db"] == {"radome": 1}
    assert back.to_dict()["downlink"]["elevation_deg"] == 33
    for words in ("added at Inputs!A7", f"Inputs!{blank}, which held", "cable is gone"):
        assert words in " ".join(back.warnings)


def test_an_edited_formula_or_value_is_named_and_not_read(tmp_path):
    result = run("ku-tv")
    review = Review(result, tmp_path)
    sheet = review.book["Results"]
    cells = {row[5].value: row[1] for row in sheet.iter_rows()}
    margin, rain = cells["total.margin_db"], cells["downlink.fade.rain_db"]
    margin.value, rain.value = f"{margin.value}+1", 9
    sheet.append(["My own loss", 2])
    back = satenlace.run(review.saved())
    assert back.total.margin_db == result.total.margin_db
    formula, number, added = back.warnings[:3]
    assert f"formula in Results!{margin.coordinate} has" in formula
    assert f"number in Results!{rain.coordinate} has" in number
    assert f"added at Results!A{sheet.max_row}." in added


def test_a_long_table_is_read_as_it_stands(tmp_path):
    scenario = stations(14)
    review = Review(run(scenario), tmp_path)
    assert review.loaded().to_dict() == scenario.to_dict()
    sheet = review.book["Input stations"]
    columns = {cell.value: cell.column for cell in sheet[1]}
    sheet.cell(3, columns["latitude_deg"]).value = -40
    sheet.delete_rows(4, 2)
    for name, value in {"name": 7, "latitude_deg": "5", "longitude_deg": 6}.items():
        sheet.cell(14, columns[name]).value = value
    back = review.loaded()
    rows = [(x["name"], x["latitude_deg"]) for x in back.to_dict()["stations"]]
    assert rows == [("S0", 0), ("S1", -40), *((f"S{n}", n / 3) for n in range(4, 14)), ("7", 5)]
    assert "had 14 rows, and its 13 are read" in back.warnings[0]
    assert "A14" in back.warnings[0]


def test_the_commands_open_one_and_never_write_over_it(command, tmp_path):
    path = Review(run(CUBESAT), tmp_path).saved({ELEVATION: 40})
    gain_db = run(CUBESAT, {ELEVATION: 40}).total.margin_db - run(CUBESAT).total.margin_db
    assert satenlace.compare(CUBESAT, path).margin_change_db == near(gain_db)
    assert satenlace.compare(path).margin_change_db == near(gain_db)
    before = path.read_bytes()
    for words in (
        ["run", path.name],
        ["explain", path.name, "total.margin_db"],
        ["solve", path.name, "--for", RATE, "--target", "total.margin_db=3"],
        ["sweep", path.name, "--vary", f"{RATE}=1000,2000"],
        ["compare", path.name],
    ):
        assert command(*words).status == 0
        assert "is an input of this result" in command(*words, "--xlsx", path.name).err
    assert path.read_bytes() == before


def test_a_sweep_and_a_comparison_open_as_their_json_does(tmp_path):
    sweep = satenlace.sweep(CUBESAT, {ELEVATION: [15, 30]})
    back = Review(sweep, tmp_path).loaded()
    assert back.to_dict()["downlink"]["elevation_deg"] == 15
    assert "saved sweep" in back.warnings[0]
    loss = "carrier.implementation_loss_db"
    bare = satenlace.load(CUBESAT, {loss: None})
    assert loss in bare._origin.defaults
    back = Review(satenlace.sweep(bare, {loss: [2, 3]}), tmp_path).loaded()
    assert back.to_dict()["carrier"]["implementation_loss_db"] == 2
    path = Review(satenlace.compare(CUBESAT, overrides={RATE: 1000}), tmp_path).saved({RATE: 500})
    assert satenlace.compare(path).margin_change_db == near(
        satenlace.compare(CUBESAT, overrides={RATE: 500}).margin_change_db
    )


def test_other_workbooks_are_refused_with_the_reason(tmp_path):
    review = Review(run(CUBESAT), tmp_path)
    review.book["_satenlace"]["A3"] = "#damaged"
    with pytest.raises(satenlace.InputError, match="is damaged"):
        review.loaded()
    del review.book["_satenlace"]
    with pytest.raises(satenlace.InputError, match="an earlier satenlace wrote it"):
        review.loaded()
    del review.book["Inputs"]
    with pytest.raises(satenlace.InputError, match="not a workbook that satenlace wrote"):
        review.loaded()


def test_the_workbench_opens_ours_and_keeps_another_as_a_table(tmp_path):
    review = Review(run(CUBESAT), tmp_path)
    ask = Ask(work=Work(files={"a.xlsx": "key"}), opens="a.xlsx")
    (reply,) = jobs.edit(ask, {"key": review.saved({ELEVATION: 41}).read_bytes()})
    assert "elevation_deg = 41" in reply["text"]
    openpyxl.Workbook().save(review.path)
    assert list(jobs.edit(ask, {"key": review.path.read_bytes()})) == [{}]


@pytest.mark.parametrize("example", ["cubesat", "uhf-passes"])
def test_sources_stand_beside_their_inputs_and_come_back(example, tmp_path):
    frequency = "downlink.frequency_mhz"
    sources = {"downlink.frequency_ghz": "licence", "carrier": "modem manual"}
    typed = {"sources": sources, "report": {"author": "A. Student", "revision": "B"}}
    review = Review(run(example, typed), tmp_path)
    assert [review.cell(key, 4).value for key in (frequency, RATE)] == ["licence", "modem manual"]
    assert review.loaded().to_dict()["sources"] == {frequency: "licence", "carrier": "modem manual"}
    review.cell(frequency, 4).value, review.cell(RATE, 4).value = None, "measured"
    back = review.loaded({"report.revision": 2})
    assert back.to_dict()["sources"] == {"carrier": "modem manual", RATE: "measured"}
    assert back.to_dict()["report"] == {"author": "A. Student", "revision": "2"}
    assert not [warning for warning in back.warnings if "review.xlsx" in warning]
