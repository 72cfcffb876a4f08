import csv
import io
import json
import pickle
import warnings
import xml.etree.ElementTree as ET

import matplotlib
import pytest

import satenlace
from satenlace.core.leaves import leaves
from satenlace.output import fonts, plots
from support import CUBESAT, EXAMPLES, example_result, run

NAMES = ["<script>alert(1)</script>", "=1+1", "[red]", "$x_$", "_hidden", "\x1b[31m{0}"]
SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF", "html": b"<!doctype html>"}
# Drawing is slow, and test_browser.py draws every example. These have each kind of figure.
DRAWN = ("cubesat", "s-band-mission", "uhf-passes", "iot-constellation", "intermod", "plan")


def hostile():
    signals = {name: {"path": "downlink", "downlink_index_rad": 0.3} for name in NAMES}
    return run({"study": "ttc", "title": " ".join(NAMES), "signals": signals})


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_in_every_format(name, tmp_path):
    result = example_result(name)
    for kind in ("txt", "json", "csv", *(SIGNATURES if name in DRAWN else ())):
        satenlace.save(result, tmp_path / f"out.{kind}")
        assert (tmp_path / f"out.{kind}").read_bytes().startswith(SIGNATURES.get(kind, b""))
    assert all("design_for" in warning for warning in result.warnings)
    assert satenlace.run(tmp_path / "out.json") == result == pickle.loads(pickle.dumps(result))
    assert " ".join((tmp_path / "out.txt").read_text().split()).endswith(result._verdict().text)
    assert "<table" in result._repr_html_()
    table = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    if result._csv_table():
        rows, key = (result.places, "longest_gap_s") if result.places else (result.passes, "rise_s")
        assert [float(row[key]) for row in table] == [getattr(row, key) for row in rows]
        return
    rows = {row["key"]: row["value"] for row in table}
    assert all(float(rows[f.path]) == f.value for f in leaves(result) if isinstance(f.value, float))


def test_each_kind_of_figure_is_drawn_in_every_format():
    kinds = {
        name: {type(figure) for figure in example_result(name)._figures()} for name in EXAMPLES
    }
    assert set().union(*map(kinds.get, DRAWN)) == set().union(*kinds.values())


def test_the_json_document():
    document = json.loads(satenlace.render(run("cubesat"), "json"))
    assert set(document) == {"study", "format", "version", "inputs", "results", "warnings"}
    assert document["inputs"]["downlink"]["receiver"]["feed_temperature_k"] == 290
    assert "feed_temperature_k = 290" in satenlace.render(run("cubesat")).split("Defaults used")[1]


def test_a_sweep_in_json_and_csv():
    swept = satenlace.sweep(CUBESAT, {"downlink.elevation_deg": [-5, 10]}, show=["total.margin_db"])
    assert json.loads(satenlace.render(swept, "json")) == swept.to_dict()
    rows = list(csv.reader(io.StringIO(satenlace.render(swept, "csv"))))
    assert rows[0] == ["downlink.elevation_deg", "total.margin_db", "error"]
    assert (rows[1][1], float(rows[2][1])) == ("", run(CUBESAT).total.margin_db)
    assert "between 0 and 90" in rows[1][2]


def test_names_stay_text_in_a_terminal():
    text = satenlace.render(hostile())
    assert "\x1b" not in text
    assert all(name in text for name in NAMES[:-1])


def test_names_stay_text_in_a_spreadsheet():
    result = run(CUBESAT, {"downlink.losses_db": dict.fromkeys(["=1+1", "@cmd", " -2+3"], 1)})
    cells = [
        cell for row in csv.reader(io.StringIO(satenlace.render(result, "csv"))) for cell in row
    ]
    assert {"'=1+1", "'@cmd", "'-2+3"} <= set(cells)
    assert "-3.0" in cells  # a number keeps its sign


def test_names_stay_text_in_html():
    for markup in (satenlace.render(hostile(), "html"), hostile()._repr_html_()):
        assert "<script" not in markup
        assert "&lt;script&gt;" in markup


def test_names_stay_text_in_plots(monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")
    drawn = set(ET.fromstring(plots.sheet(hostile(), "svg")).itertext())
    assert set(NAMES[1:-1]) <= drawn


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def broken(*_):
        raise KeyboardInterrupt

    (tmp_path / "out.png").write_text("old")
    monkeypatch.setattr(plots, "sheet", broken)
    with pytest.raises(KeyboardInterrupt):
        satenlace.save(run(CUBESAT), tmp_path / "out.png")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.png", "old")]


def test_plotting_leaves_matplotlibs_settings_alone(monkeypatch):
    before, seen, draw = dict(matplotlib.rcParams), [], plots._draw
    monkeypatch.setattr(
        plots, "_draw", lambda *a: seen.append(dict(matplotlib.rcParams)) or draw(*a)
    )
    first, second = (satenlace.render(run("cubesat"), "html") for _ in range(2))
    assert (seen[0], first) == (before, second)


def test_a_name_gets_a_font_that_has_it_or_a_warning(tmp_path):
    # matplotlib ships STIX, which has this letter where DejaVu Sans has not. No font has the other.
    assert fonts.families("a\U0001d49c")[1:]
    with warnings.catch_warnings(action="error"):
        satenlace.save(run(CUBESAT, {"title": "\U0001d49c"}), tmp_path / "known.png")
    with pytest.warns(UserWarning, match="No installed font"):
        satenlace.save(run(CUBESAT, {"title": "\U0003fffd"}), tmp_path / "lost.html")
    assert "No installed font" in (tmp_path / "lost.html").read_text()


def test_long_tables_in_json_and_csv_equal_their_rows():
    carriers = {"frequencies_mhz": [100 + n**1.5 for n in range(25)], "power_dbm": -40}
    result = run("intermod", {"carriers": carriers})
    assert len(result.lines) > 5000
    assert json.loads(satenlace.render(result, "json")) == result.to_dict()
    rows = {row[0]: row[1] for row in csv.reader(io.StringIO(satenlace.render(result, "csv")))}
    assert set(rows) == {"key", *(leaf.path for leaf in leaves(result))}
    assert rows["lines.5001.origins"] == "; ".join(result.lines[5001].origins)
