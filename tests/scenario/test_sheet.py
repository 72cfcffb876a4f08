"""CSV files as spreadsheets save them."""

import pytest

import satenlace
from support import near

CLEAN = "input_dbm,output_dbm,phase_deg\n-20,30.5,0\n-10,39.25,4.5\n-5,41,12\n0,41.1,20\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def load(
    tmp_path,
    content,
    scenario='study = "amplifier"\namplifier = { model = "table", points = "t.csv" }',
):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    (tmp_path / "s.toml").write_text(scenario)
    return satenlace.load(tmp_path / "s.toml")


@pytest.mark.parametrize(
    "content",
    [
        EUROPEAN,
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("Medição, 3.º tubo;;\r\n;;\r\n" + EUROPEAN.replace("\n", "\r\n;;\r\n")).encode("cp1252"),
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("input_dbm,output_dbm,phase_deg", "Pin (dBm), Pout [dBm], Phase (°)"),
        CLEAN.replace("30.5", '"30,5"')
        .replace("39.25", '"39,25"')
        .replace("4.5", '"4,5"')
        .replace("41.1", '"41,1"'),
        CLEAN.replace("-", "\u2212").replace("\n", ",,\n"),
    ],
    ids=range(7),
)
def test_it_reads_as_the_clean_file_does(tmp_path, content):
    clean = load(tmp_path, CLEAN).to_dict()
    assert clean["amplifier"]["points"][1] == {
        "input_dbm": -10,
        "output_dbm": 39.25,
        "phase_deg": 4.5,
    }
    assert load(tmp_path, content).to_dict() == clean


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("30.5", "30,5"), "more cells"),
        (EUROPEAN.replace("30,5", "30.5"), "thousands mark"),
        (CLEAN.replace("39.25", "n/a"), r"line 3 of t\.csv"),
        (CLEAN.replace("4.5", ""), "same keys"),
        (CLEAN.split("\n", 1)[1], "no row names the columns"),
        (CLEAN.replace("_dbm", ""), "no unit"),
        (CLEAN + "Total,151.85,36.5\n", "sums up"),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, content, words):
    with pytest.raises(satenlace.InputError, match=words):
        load(tmp_path, content)


def test_an_unused_column_is_named(tmp_path):
    assert '"phaze_deg", is not used' in load(tmp_path, CLEAN.replace("phase", "phaze")).warnings[0]


def test_a_saved_result_does_not_need_the_file(tmp_path):
    result = satenlace.run(load(tmp_path, CLEAN))
    (tmp_path / "t.csv").unlink()
    assert satenlace.run(result.to_dict()) == result


def test_the_file_is_never_written_over(tmp_path):
    with pytest.raises(satenlace.InputError, match="is an input"):
        satenlace.save(satenlace.run(load(tmp_path, CLEAN), {"title": "x"}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == CLEAN


def test_sites_in_degrees_and_minutes(tmp_path):
    scenario = """study = "data-collection"
        sites = "t.csv"
        orbit = { altitude_km = 700, inclination_deg = 25 }
        access.min_elevation_deg = 18"""
    rows = "Site;Lat;Long;Mask\nCuiabá;15°30' S;56º06’W;\nOiapoque;N 4 00 36;-52,5;10\n"
    first, second = load(tmp_path, rows, scenario).to_dict()["sites"]
    assert first == near({"name": "Cuiabá", "latitude_deg": -15.5, "longitude_deg": -56.1})
    assert second == near(
        {"name": "Oiapoque", "latitude_deg": 4.01, "longitude_deg": -52.5, "min_elevation_deg": 10}
    )
    for wrong, words in (
        ("-15°30' S", "both a sign"),
        ("15°30' W", "N or S"),
        ("15°75' S", "under 60"),
    ):
        with pytest.raises(satenlace.InputError, match=words):
            load(tmp_path, rows.replace("15°30' S", wrong), scenario)
