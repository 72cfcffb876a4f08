"""Workbooks, read by openpyxl and recalculated by LibreOffice."""

import json
import random
import re
from functools import cache

import numpy as np
import openpyxl
import pytest
from scipy import special

import satenlace
from budgets import BUDGETS
from calc import recalculated
from satenlace.core.leaves import leaves
from satenlace.core.result import lines
from satenlace.output import classic, plots, workbook
from satenlace.output.outline import Grid, outline
from satenlace.output.workbook import summary
from satenlace.runner.formulas.sheet import formulas as formulas_of
from satenlace.runner.formulas.terms import Term
from satenlace.runner.lookup import look_up
from satenlace.scenario.address import locate
from scenarios import mixed
from support import CUBESAT, EXAMPLES, example_result, near, run, same

BLUE, AMBER = "FFEAF3FC", "FFFDF0D5"
LINKS = BUDGETS | {name: satenlace.example(name) for name in ("ttc-1985", "ttc-lunar")}


def saved(result, folder, name="out", **how):
    satenlace.save(result, folder / f"{name}.xlsx")
    return openpyxl.load_workbook(folder / f"{name}.xlsx", **how)


def saved_without_pictures(result, folder, name):
    """They are slow to draw, and openpyxl can save them only once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "_pictures", lambda *_: None)
        return saved(result, folder, name)


@cache
def some_picture(draw=plots.alone):
    return draw(example_result("cubesat")._figures()[0], "png")


def line_cells(book):
    return {row[5].value: row[1] for row in book["Results"].iter_rows() if row[5].value}


def input_cells(book):
    return {row[0].value: row[1] for row in book["Inputs"].iter_rows(min_row=6)}


def table_cells(book, result):
    """The cells of the tolerances' tables, under their dotted paths."""
    sheets, found = [s for s in book if s.title.startswith("Tolerances")], {}
    tolerance = result.tolerance
    parts = [("tolerance", tolerance)] if tolerance else []
    parts += [
        (f"tolerance.{n}", p)
        for n in ("uplink", "downlink")
        if (p := tolerance and getattr(tolerance, n))
    ]
    for path, table in [
        (f"{at}.{n}", getattr(p, n)) for at, p in parts for n in ("lines", "inputs")
    ]:
        if table:
            sheet = sheets.pop(0)
            names = [
                f.path
                for f in leaves(table[0])
                if any(getattr(row, f.path) is not None for row in table)
            ]
            for index, row in enumerate(sheet.iter_rows(min_row=4)):
                found |= {
                    f"{path}.{index}.{name}": cell for name, cell in zip(names, row, strict=False)
                }
    return found


def cells_of(book, result):
    return line_cells(book) | table_cells(book, result)


def changed_inputs(book, scenario, seed):
    """Every blue cell gets another value, and the same changes come back as overrides."""
    rng, overrides = random.Random(seed), {}
    for key, cell in input_cells(book).items():
        if cell.fill.fgColor.rgb != BLUE or "−" in key or key.endswith("code_rate"):
            continue
        whole = locate(scenario._draft.model, key).key.kind is int
        value = (
            cell.value + (cell.value > 2) if whole else cell.value * rng.uniform(0.95, 1.05) or 0.1
        )
        try:
            satenlace.run(scenario, overrides | {key: value})
        except satenlace.InputError:
            continue
        cell.value = overrides[key] = value
    return overrides


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """For each budget, as written and with its inputs changed: our result, the file, and Calc's."""
    folder, cases = tmp_path_factory.mktemp("books"), {}
    mixes = {f"mix-{n}": satenlace.load(x) for n, (x, _) in enumerate(mixed("budget", 6))}
    for name, scenario in (BUDGETS | mixes).items():
        result = satenlace.run(scenario)
        book = saved_without_pictures(result, folder, name)
        stored = openpyxl.load_workbook(folder / f"{name}.xlsx", data_only=True)
        book.save(folder / f"{name}-same.xlsx")
        overrides = changed_inputs(book, scenario, name)
        book.save(folder / f"{name}-changed.xlsx")
        cases[name] = result, satenlace.run(scenario, overrides), book, stored
    book = cases["ku-tv"][2]
    input_cells(book)["downlink.frequency_mhz"].value = 20_000
    book.save(folder / "broken.xlsx")
    paths = [folder / f"{name}-{how}.xlsx" for name in cases for how in ("same", "changed")]
    *calc, broken = recalculated([*paths, folder / "broken.xlsx"], folder)
    return (
        {n: (*case, *calc[2 * i : 2 * i + 2]) for i, (n, case) in enumerate(cases.items())},
        broken,
        folder,
    )


def by_name(key, result):
    """A row of the table of lines goes by its line, since other inputs may add a row above it."""
    found = re.fullmatch(r"(.*\.lines\.\d+)\.(\w+)", key)
    return f"{look_up(result, found[1])[0].key} {found[2]}" if found else key


def differing(cells, result, keys, written):
    ours = {by_name(leaf.path, result): leaf.value for leaf in leaves(result)}
    pairs = [(key, cells[key].value, ours.get(by_name(key, written))) for key in keys]
    return [(key, theirs, value) for key, theirs, value in pairs if theirs != same(value, 1e-7)]


def test_every_line_equals_ours_when_recalculated_and_when_inputs_change(books):
    wrong = {}
    for name, (result, moved, book, stored, again, changed) in books[0].items():
        written = cells_of(book, result)
        numbers = [f.path for f in leaves(result) if isinstance(f.value, float)]
        formulas = [key for key, cell in written.items() if cell.data_type == "f"]
        ends = {key.rpartition(".")[2] for key in formulas}
        assert {"margin_db", "eirp_dbw", "distance_km", "path_loss_db"} <= ends, name
        numbers = [key for key in numbers if key in written]
        values = [key for key in numbers if key not in formulas and written[key].value]
        wrong[name, "unmarked"] = [key for key in values if written[key].fill.fgColor.rgb != AMBER]
        for how, each in (("stored", stored), ("again", again)):
            wrong[name, how] = differing(
                cells_of(each, result), result, [*numbers, *formulas], result
            )
            assert each["Results"]["A2"].value == result._verdict().text
        assert moved.total.margin_db != near(result.total.margin_db, 1e-4)
        wrong[name, "changed"] = differing(cells_of(changed, result), moved, formulas, result)
        assert changed["Inputs"]["A2"].value.startswith("The margin is now")
        assert "formulas follow" in changed["Results"]["A3"].value
    assert [(case, found[:4]) for case, found in wrong.items() if found] == []

    assert "Do not rely on these lines" in books[1]["Results"]["A3"].value
    standing = {row[5].value: row[4].value for row in books[1]["Results"].iter_rows()}
    assert standing["downlink.fade.rain_db"] == "value: out of date"


def test_every_changed_workbook_comes_back_from_calc_with_no_false_warning(books):
    for name, (_, moved, *_) in books[0].items():
        back = satenlace.run(books[2] / "calc" / f"{name}-changed.xlsx")
        assert back.total.margin_db == near(moved.total.margin_db, 1e-9), name
        assert not [warning for warning in back.warnings if ".xlsx" in warning]


def classic_cells(result):
    return {
        (budget.title, row.key, column): cell.value
        for budget in classic.sheets(result)
        for row in budget.rows
        for column, cell in zip(budget.columns, row.cells, strict=True)
        if cell.value is not None
    }


def summary_cells(book, written):
    """The first sheet's cells under the same keys, found by the rows' labels."""
    rows, found = book.worksheets[0].iter_rows(min_row=5, values_only=True), {}
    for budget in classic.sheets(written):
        assert any(x[: len(budget.columns) + 1] == (budget.title, *budget.columns) for x in rows)
        for row in budget.rows:
            cells = next(x for x in rows if str(x[0]).endswith(row.label) and {*x[1:]} != {None})
            pairs = zip(budget.columns, cells[1:], strict=False)
            found |= {(budget.title, row.key, name): x for name, x in pairs if x is not None}
    return found


def summary_faults(book, written, now):
    ours, theirs = classic_cells(now), summary_cells(book, written)
    assert len(ours.keys() & theirs.keys()) > 5
    # What only some modes have is a value, and says when it is stale.
    steps = formulas_of(written, summary.cells_of).steps if "out of date" in theirs.values() else {}
    for key in [key for key, x in theirs.items() if x == "out of date" and now is not written]:
        step = steps["extra." + ".".join(key)]
        assert step.model or steps[step.term.parts[0]].model, key
        assert not key[1].endswith("margin_db")
        del theirs[key]
    return [(k, x, ours[k]) for k, x in theirs.items() if k in ours and x != same(ours[k], 1e-7)]


def test_the_first_sheet_is_the_classic_budget_and_follows_the_inputs(books):
    wrong = {}
    for name, (result, moved, _, stored, again, changed) in books[0].items():
        assert summary_cells(stored, result) == same(classic_cells(result), 1e-7), name
        wrong[name] = summary_faults(again, result, result) + summary_faults(changed, result, moved)
        assert changed["Summary"]["A2"].value.startswith("The margin is now")
    assert [(name, found[:3]) for name, found in wrong.items() if found] == []
    assert "out of date" in summary_cells(books[1], books[0]["ku-tv"][0]).values()
    assert "Do not rely on these lines" in books[1]["Summary"]["A3"].value


def test_the_first_sheet_of_passes_has_its_author_and_leads_with_the_volume(tmp_path):
    result = run("uhf-passes", {"report": {"author": "A. Student", "revision": "B"}})
    book = saved(result, tmp_path)
    first = book.worksheets[0]
    assert first["A4"].value == "A. Student · Revision B"
    numbers = [cell.value for cell in first["B"] if isinstance(cell.value, int | float)]
    assert numbers[0] == near(result.total.daily_volume_mbyte)
    assert summary_faults(book, result, result) == []


def with_typed_indices(name):
    """A TT&C example with the indices that its search finds, so that they become inputs."""
    found = run(name)
    typed = {
        f"signals.{signal}.{link}_index_rad": row.index_rad
        for link in ("uplink", "downlink")
        for signal, row in getattr(found, link).signals.items()
    }
    typed["modulation.noise_index_rad"] = found.downlink.noise_index_rad
    return satenlace.load(LINKS[name], typed), typed


def test_ttc_calculates_from_its_indices_to_its_margins(tmp_path):
    cases = {}
    for example in ("ttc-1985", "ttc-lunar"):
        typed, indices = with_typed_indices(example)
        for name, scenario in ((example, LINKS[example]), (f"{example}-typed", typed)):
            result = run(scenario)
            book = saved_without_pictures(result, tmp_path, name)
            overrides = changed_inputs(book, scenario, name)
            assert "uplink.index_tolerance_percent" in overrides
            assert scenario is not typed or {*indices} <= {*overrides}
            book.save(tmp_path / f"{name}.xlsx")
            cases[name] = result, run(scenario, overrides), book
    calc = recalculated([tmp_path / f"{name}.xlsx" for name in cases], tmp_path)
    for (name, (result, moved, book)), changed in zip(cases.items(), calc, strict=True):
        formulas = [key for key, cell in ttc_cells(book, result).items() if cell.data_type == "f"]
        for link in ("uplink", "downlink"):
            last = "required_power_w" if getattr(result, link).margin_db is None else "margin_db"
            assert {f"{link}.{last}", f"{link}.required_pn0_dbhz"} <= {*formulas}, name
            assert look_up(moved, f"{link}.{last}")[0] != near(look_up(result, f"{link}.{last}")[0])
        assert any(key.endswith(".fraction_db") for key in formulas)
        assert differing(ttc_cells(changed, result), moved, formulas, result) == [], name
        assert summary_faults(changed, result, moved) == [], name
        assert "formulas follow" in changed["Results"]["A3"].value


def ttc_cells(book, result):
    """With the cells of each link's table of signals."""
    found = line_cells(book)
    for grid in outline(result, minor=True):
        if isinstance(grid, Grid) and grid.path.endswith(".signals"):
            names = {line.label: name for name, line in lines(grid.rows[0]).items()}
            sheet = book[" ".join(grid.title.replace(":", " ").split())]
            for first, *cells in sheet.iter_rows(min_row=4):
                for cell in cells:
                    label, unit = (sheet.cell(row, cell.column).value for row in (2, 3))
                    name = (
                        "index_rad"
                        if (label, unit) == ("Modulation index", "rad")
                        else names[label]
                    )
                    found[f"{grid.path}.{first.value}.{name}"] = cell
    return found


@pytest.mark.parametrize("name", LINKS)
def test_no_line_falls_back_to_a_value(name):
    """A number with no step would stay as it is, with no model to say which inputs it reads."""
    result = satenlace.run(LINKS[name])
    steps = formulas_of(result).steps
    numbers = [x.path for x in leaves(result, costly=False) if isinstance(x.value, float)]
    apart = re.compile(r"closing_|unanswered_|ground_flux\.|off_axis\.")
    assert [x for x in numbers if x not in steps and not apart.search(by_name(x, result))] == []


def calculator(steps, inputs):
    """A step's value from its formula, as a spreadsheet would work it out."""
    own = {"number": float, "max": max, "min": min, "j0": special.j0, "j1": special.j1}

    @cache
    def step(key):
        return value(steps[key].term) if steps[key].term else steps[key].value

    def value(term):
        if not isinstance(term, Term):
            return term
        name, (first, *others) = term.operation, term.parts
        if name in ("step", "input"):
            return step(first) if name == "step" else inputs[first]
        if name in ("if", "choose"):
            return value(others[not value(first) if name == "if" else int(value(first))])
        return (own.get(name) or getattr(np, name))(*map(value, term.parts))

    return step


@pytest.mark.parametrize("name", [name for name in LINKS if not LINKS[name]._spreads])
def test_the_formulas_follow_large_changes_too(name):
    """Large enough to change the mode, the faded hop and the largest noise."""
    sheet, rng, tried = formulas_of(satenlace.run(LINKS[name])), random.Random(name), 0
    free = [k for k in sorted(sheet.used - set(sheet.held)) if type(sheet.inputs[k]) is float]
    formulas = [key for key, step in sheet.steps.items() if step.term]
    for _ in range(40 if name in BUDGETS else 20):
        moved = {key: sheet.inputs[key] * rng.uniform(0.5, 1.5) for key in rng.sample(free, 3)}
        try:
            ours = {x.path: x.value for x in leaves(run(LINKS[name], moved), costly=False)}
        except satenlace.InputError:
            continue
        step, tried = calculator(sheet.steps, sheet.inputs | moved), tried + 1
        shown = {key: ours[key] for key in formulas if ours.get(key) is not None}
        assert {key: step(key) for key in shown} == same(shown, 1e-7), moved
        if tried == (20 if name in BUDGETS else 11):
            break
    assert tried > 10


def test_the_flux_limit_holds_no_input_of_a_budget_with_tolerances():
    sheet = formulas_of(run("s-band-mission"))
    keys = {"carrier.bit_rate_bps", "downlink.frequency_mhz", "downlink.altitude_km.adverse"}
    assert keys <= sheet.used - set(sheet.held)


def test_what_the_weather_reads_is_marked_as_a_value(tmp_path):
    colours = {k: c.fill.fgColor.rgb for k, c in input_cells(saved(run("ku-tv"), tmp_path)).items()}
    for key in (
        "frequency_mhz",
        "station.latitude_deg",
        "rain.availability_percent",
        "receiver.diameter_m",
    ):
        assert colours[f"downlink.{key}"] == AMBER
    assert colours["downlink.transmitter.eirp_dbw"] == BLUE


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in LINKS])
def test_a_workbook_holds_every_number_and_picture(name, tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "alone", lambda *_: some_picture())  # other tests draw them all
    result = example_result(name)
    book = saved(result, tmp_path)
    held = {
        f"{c.value:.12g}"
        for s in book
        for row in s.iter_rows()
        for c in row
        if c.data_type == "n" and c.value is not None
    }
    assert {f"{f.value:.12g}" for f in leaves(result) if isinstance(f.value, float)} <= held
    assert len(book["Pictures"]._images) == len(result._figures())


def test_a_users_text_stays_text(tmp_path):
    names = ["=1+1", "+SUM(A1)", "@x", "http://x.invalid", "<r><t>x</t></r>", "{=A1}", "007"]
    signals = {name: {"path": "downlink", "downlink_index_rad": 0.3} for name in names}
    book = saved(run({"study": "ttc", "title": "=2+2", "signals": signals}), tmp_path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {*names, "=2+2"} <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell for cell in cells if cell.hyperlink and cell.hyperlink.target]
    formulas = [re.sub(r'"[^"]*"', "", cell.value) for cell in cells if cell.data_type == "f"]
    assert formulas
    assert not [text for text in formulas if any(name in text for name in [*names, "=2+2"])]


def test_every_command_writes_one(command, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(CUBESAT))
    for words in (
        ["run", "a.json", "--set", "downlink.frequency_ghz=200"],
        ["solve", "a.json", "--for", "carrier.bit_rate_bps", "--target", "total.margin_db=3"],
        ["compare", "a.json", "--set", "downlink.elevation_deg=20"],
        ["legacy"],
        ["verify"],
        ["sweep", "a.json", "--vary", "downlink.elevation_deg=-5:10:5"],
    ):
        ran = command(*words, "--xlsx", "out.xlsx")
        book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
        texts = [row[0].value for row in book["Results"].iter_rows()]
        assert ran.status == 0
        assert all(line.removeprefix("warning: ") in texts for line in ran.err.splitlines())
    columns = {
        column[1].value: [c.value for c in column[2:]] for column in book["Sweep"].iter_cols()
    }
    assert columns["downlink.elevation_deg"] == ["°", -5, 0, 5, 10]
    assert columns["total.margin_db"][1::3] == [None, near(run(CUBESAT).total.margin_db)]


def test_a_workbook_that_cannot_be_written_leaves_nothing(command, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(CUBESAT))
    assert "must end in .xlsx" in command("run", "a.json", "--xlsx", "out.csv").err
    ran = command(
        "sweep", "a.json", "--vary", "downlink.elevation_deg=5:90:0.001", "--xlsx", "o.xlsx"
    )
    assert (ran.status, "over the limit" in ran.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]
