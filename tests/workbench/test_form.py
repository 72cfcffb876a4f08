"""The form and its edits, held to what `--set` does with the same key."""

import pickle
import re
import tomllib
from functools import cache

import pytest

import satenlace
from satenlace.runner import examples
from satenlace.runner.dotted_keys import walk
from satenlace.studies import STUDIES
from satenlace.workbench import jobs
from satenlace.workbench.messages import Ask
from satenlace.workbench.rewriting import draft_of
from satenlace.workbench.toml import Document, as_toml
from support import EXAMPLES, example_result, same

ODD = """# Pasted from a mail.
Study = "budget"
carrier.Bit_Rate_kbps = 9.6   # dotted
carrier.modulation = “QPSK”
carrier.code_rate = 1/2
carrier.required_ebn0_db = 4.40

[downlink.receiver]
gain_dbi = 15
antenna_noise_k = 400

[[downlink.receiver.stages]]  # the first
gain_db = 20
noise_figure_db = 1

[downlink]
frequency = "2.2 GHz"  # in quotes
distance_km = 2_000
interference_ci_db = 20
transmitter = { eirp_dbm = "30 ± 1" }

[downlink.losses_db]
"a.b" = 1  # a name with a dot
"""
TEXTS = examples.texts() | {"odd": ODD}
STUDY_OF = {name: study for name, study, _ in examples.catalogue()}


def edit(text, *edits, **more):
    *_, reply = jobs.edit(Ask(work={"text": text}, edits=edits, **more), {})
    assert reply["notices"] == []
    return reply


def text_after(text, change):
    """Without the form, which takes longer than the edit."""
    return edit(text, change, wants_form=False)["edited"]


def nodes(form):
    for node in form:
        yield node
        yield from nodes(node.get("children", ()))


@cache
def by_key(text):
    return {".".join(map(str, node["path"])): node for node in nodes(edit(text)["form"])}


def inputs(text, overrides=None):
    try:
        return satenlace.load(draft_of(text), overrides).to_dict()
    except satenlace.InputError:
        return None


def comments(text):
    return re.findall(r"(?m)(?:^|\s)(#.*)", text)


@pytest.mark.parametrize("name", TEXTS)
def test_every_number_can_be_set_and_every_unit_chosen(name):
    text = TEXTS[name]
    numbers = [
        n for n in by_key(text).values() if n["kind"] == "number" and n["value"] not in ("", "1/2")
    ]
    assert numbers
    as_it_was = flat(inputs(text))
    for node in numbers:
        value = (
            float(node["value"]) + 1
            if node["whole"]
            else float(f"{float(node['value']) * 0.99:.6g}")
        )
        new = text_after(
            text, {"do": "set", "path": node["path"], "text": f"{value:g}", "unit": node["unit"]}
        )
        wanted = inputs(text, {node["key"]: value})
        assert flat(inputs(new)) == same(flat(wanted), 1e-9), node["key"]
        assert comments(new) == comments(text)
        if (
            len(node["units"]) > 1
            and is_first(name, node)
            and "spread" not in node
            and node["standing"] == "given"
            and float(node["value"]) > 0
        ):
            other = next(suffix for suffix, _ in node["units"] if suffix != node["unit"])
            new = edit(
                text, {"do": "unit", "path": node["path"], "text": node["value"], "unit": other}
            )
            assert flat(inputs(new["text"])) == same(as_it_was, 1e-9), node["key"]
            assert comments(new["text"]) == comments(text), new["text"]
            assert next(n for n in nodes(new["form"]) if n["path"] == node["path"])["unit"] == other


def flat(table):
    return table and dict(walk(table))


@cache
def first_to_show():
    found = {}
    for name in EXAMPLES:
        for node in by_key(TEXTS[name]).values():
            found.setdefault(kind_of(name, node), name)
    return found


def kind_of(name, node):
    """The rows of a list are all alike."""
    path = tuple(0 if isinstance(part, int) else part for part in node["path"])
    return STUDY_OF[name], path, node["standing"], node.get("unit")


def is_first(name, node):
    """Whether no earlier example of its study gives this key in this unit, or offers it."""
    return name not in EXAMPLES or first_to_show()[kind_of(name, node)] == name


@pytest.mark.parametrize("name", TEXTS)
def test_every_key_can_be_added_or_removed(name):
    text = TEXTS[name]
    for key, node in by_key(text).items():
        path, is_new = node["path"], is_first(name, node)
        if node["standing"] == "given":
            change = {"do": "remove", "path": path}
            new = edit(text, change)["text"] if is_new else text_after(text, change)
            assert len(new) < len(text) + 9, key
            continue
        if not is_new:
            continue
        if node["kind"] in ("list", "names"):
            change = {"do": "add", "path": [*path, 0 if node["kind"] == "list" else "new name"]}
        else:
            change = (
                {"do": "add", "path": path}
                if node["kind"] == "table"
                else {"do": "set", "path": path, "text": "1"}
            )
        new = edit(text, change)
        assert next(n for n in nodes(new["form"]) if n["path"] == path)["standing"] == "given", key
        assert comments(new["text"]) == comments(text)


def test_a_row_of_a_list_of_tables_is_replaced_in_its_place():
    """tomlkit can do this from 0.13.3 on."""
    document = Document("[[stages]]\ngain_db = 20\n")
    document.put(document.root["stages"], 0, {"gain_db": 30})
    assert document.text() == "[[stages]]\ngain_db = 30\n"


def test_a_row_is_added_to_a_text_with_no_last_newline():
    text = 'study = "budget"\n[[downlink.receiver.stages]]\ngain_db = 20'
    new = text_after(text, {"do": "add", "path": ["downlink", "receiver", "stages", 1]})
    assert tomllib.loads(new)["downlink"]["receiver"]["stages"] == [{"gain_db": 20}, {}]


def test_only_the_keys_that_matter_are_offered():
    form = by_key(TEXTS["cubesat"])
    assert "downlink.receiver.efficiency" not in form
    assert not form["downlink.distance_km"]["rivals"]  # it may stand beside the altitude
    assert (form["carrier.code_rate"]["standing"], form["carrier.code_rate"]["value"]) == (
        "default",
        "1",
    )
    dish = edit(TEXTS["ku-tv"], {"do": "remove", "path": ["downlink", "receiver", "efficiency"]})
    assert by_key(dish["text"])["downlink.receiver.efficiency"]["standing"] == "wanted"
    assert "carrier.bit_rate_bps" not in by_key(TEXTS["lora"])
    assert "amplifier.k3" not in by_key('study = "amplifier"\namplifier.model = "saleh"')


@pytest.mark.parametrize("study", STUDIES)
def test_an_empty_scenario_has_a_form(study):
    assert len(by_key(f'study = "{study}"')) > 2


def test_names_lists_and_tolerances():
    power, loss = ["downlink", "transmitter", "eirp_dbw"], ["downlink", "losses_db", "a.b"]
    text = edit(
        ODD,
        {"do": "set", "path": power, "text": "33", "unit": "dbm"},
        {"do": "rename", "path": loss, "text": 'say "x"'},
        {"do": "add", "path": ["downlink", "receiver", "stages", 1]},
        {"do": "set", "path": ["downlink", "receiver", "stages", 1, "noise_k"], "text": "300"},
        {"do": "add", "path": ["downlink", "interference_ci_db", 1], "text": "25"},
        {"do": "set", "path": ["downlink", "distance_km"], "text": "2200", "part": "adverse"},
        {"do": "set", "path": ["downlink", "frequency_mhz"], "text": "437 MHz", "unit": "ghz"},
    )["text"]
    found = tomllib.loads(text)["downlink"]
    assert found["transmitter"] == {"eirp_dbm": "33 ± 1"}
    assert '"say \\"x\\"" = 1  # a name with a dot' in text
    assert "frequency_mhz = 437  # in quotes" in text
    assert found["receiver"]["stages"][1] == {"noise_k": 300}
    assert (found["interference_ci_db"], found["distance_km"]) == (
        [20, 25],
        {"nominal": 2000, "adverse": 2200},
    )
    text = edit(text, {"do": "set", "path": ["downlink", "distance_km"], "part": "adverse"})["text"]
    assert "distance_km = 2000\n" in text


@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        ("bit_rate_bps = 9600", "bit_rate_kbps = -1", ("carrier", "bit_rate_bps")),
        ("gain_db = -4", 'gain_db = "x"', ("downlink", "receiver", "stages", 1, "gain_db")),
        ("power_w", "powr_w", ("downlink", "transmitter", "powr_w")),
        (
            "pointing_error_deg = 5",
            "pointing_error_deg = 50",
            ("downlink", "receiver", "pointing_error_deg"),
        ),
        ("altitude_km = 550", "", ("downlink",)),
        ("= 550", "= = 550", None),
    ],
)
def test_a_problem_names_its_field(old, new, path):
    (reply,) = jobs.answer(Ask(work={"text": TEXTS["cubesat"].replace(old, new)}), {})
    assert reply["problems"][0]["path"] == path


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_saved_result_opens_as_its_scenario(name):
    result = example_result(name)
    assert inputs(as_toml(satenlace.render(result, "json"), name)) == result.to_dict()["inputs"]


def test_an_unfinished_link_shows_its_lines_and_marks_what_it_needs():
    text = re.sub(r"(?m)^elevation_deg.*", "", examples.text("cubesat"))
    assert by_key(text)["downlink.elevation_deg"]["standing"] == "wanted"
    (reply,) = jobs.answer(Ask(work={"text": text}), {})
    assert "elevation_deg" in str(reply["problems"])
    assert reply["view"]["partial"]
    assert "EIRP" in str(reply["view"]["blocks"])


POWER = ["downlink", "transmitter", "power_w"]


def typed_in(text, path, *steps):
    """The text and the field, after typing in each of its boxes in turn."""
    key = ".".join(path)
    for part, typed in steps:
        unit = by_key(text)[key]["unit"]
        text = edit(text, {"do": "set", "path": path, "text": typed, "part": part, "unit": unit})
        text = text["text"]
    return text, by_key(text)[key]


@pytest.mark.parametrize(
    ("steps", "wanted"),
    [
        ([("plus_minus", "0.5 dB")], {"nominal": 1, "plus_minus": "0.5 dB"}),
        ([("plus_minus", "0.5 dB"), ("plus_minus", "0,2")], {"nominal": 1, "plus_minus": 0.2}),
        ([("", "1 ± 1 dB"), ("", "2")], "2 ± 1 dB"),
        (
            [("", "1 ± 1 dB"), ("adverse", "0.8")],
            {"nominal": 1, "plus_minus": "1 dB", "adverse": 0.8},
        ),
        ([("adverse", "0.8"), ("", "2")], {"nominal": 2, "adverse": 1.8}),
        (
            [("adverse_by", "-1 dB"), ("favorable", "1.2"), ("", "2")],
            {"nominal": 2, "adverse_by": "-1 dB", "favorable": 2.4},
        ),
    ],
)
def test_a_tolerance_changes_no_unit(steps, wanted):
    text, node = typed_in(TEXTS["cubesat"], POWER, *steps)
    assert tomllib.loads(text)["downlink"]["transmitter"]["power_w"] == wanted
    assert node["unit"] == "w"


def test_an_end_is_in_the_unit_beside_the_nominal_value():
    text, node = typed_in(ODD, ["downlink", "frequency_mhz"], ("adverse", "2.3"), ("", "2.4"))
    assert (node["value"], node["unit"], node["spread"]["adverse"]) == ("2.4", "ghz", "2.5")
    assert inputs(text)["downlink"]["frequency_mhz"]["adverse"] == "2.5 ghz"


@pytest.mark.parametrize(
    ("key", "typed", "wanted"),
    [
        ("downlink.transmitter.power_w", "2,5", "2.5"),
        ("downlink.transmitter.power_w", "0,125", "0.125"),
        ("downlink.transmitter.gain_dbi", "-2,125", "-2.125"),
        ("downlink.elevation_deg", "12,345", "12.345"),
        ("downlink.frequency_mhz", "2,2 GHz", "2.2"),
        ("carrier.bit_rate_bps", "9,600", "9,600"),
        ("carrier.bit_rate_bps", "1,200,000", "1,200,000"),
        ("downlink.losses_db.atmosphere", "", ""),
    ],
)
def test_a_decimal_comma_is_taken_unless_it_may_mark_thousands(key, typed, wanted):
    text, node = typed_in(TEXTS["cubesat"], key.split("."), ("", typed))
    assert node["value"] == wanted
    assert (inputs(text) is None) == (typed == wanted)


STAGES = ["downlink", "receiver", "stages"]
LNA = {"name": "LNA", "gain_db": 20, "noise_figure_db": 0.9}
CABLE = {"name": "cable", "gain_db": -4, "noise_figure_db": 4}
RADIO = {"name": "radio", "noise_figure_db": 8}


def paste(text, cells, row=None, columns=("name", "gain_db", "noise_figure_db")):
    change = {"do": "paste", "path": STAGES, "text": cells, "row": row, "columns": columns}
    *_, reply = jobs.edit(Ask(work={"text": text}, edits=[change]), {})
    return tomllib.loads(reply["text"])["downlink"]["receiver"]["stages"], reply["notices"]


@pytest.mark.parametrize("name", ["cubesat", "odd"])
@pytest.mark.parametrize(
    "cells",
    [
        "LNA\t20\t0.9\ncable\t-4\t4\nradio\t\t8\n",
        "LNA;20;0,9\r\ncable;-4;4\r\nradio;;8",
        "Noise figure (dB)\tName\tGain\n0,9\tLNA\t20\n4\tcable\t-4\n8\tradio\t\n",
    ],
)
def test_a_paste_replaces_a_table(name, cells):
    assert paste(TEXTS[name], cells) == ([LNA, CABLE, RADIO], [])


def test_a_paste_in_a_cell_covers_the_cells_from_there_on():
    text, columns = TEXTS["cubesat"], ["gain_db", "noise_figure_db"]
    assert paste(text, "-1\n2,5\n3\n", 1, columns)[0] == [
        LNA,
        CABLE | {"gain_db": -1},
        RADIO | {"gain_db": 2.5},
        {"gain_db": 3},
    ]
    assert paste(text, "\t7", 1, columns)[0][1] == {"name": "cable", "noise_figure_db": 7}
    assert paste(text, "Noise (K)\n50", 1, columns)[0] == [LNA, {"noise_k": 50}]
    stages, (notice,) = paste(text, "1\t2\t3", 0, columns)
    assert stages == [LNA, CABLE, RADIO]
    assert "more cells" in notice


def test_a_source_follows_its_value():
    text = TEXTS["cubesat"] + '[sources]\ndownlink.frequency_ghz = "licence"\ndownlink.rain = "x"\n'
    assert by_key(text)["downlink.frequency_mhz"]["source"] == "licence"
    loss = ["downlink", "losses_db", "atmosphere"]
    text = edit(
        text,
        {"do": "source", "path": ["downlink", "frequency_mhz"], "text": "IARU"},
        {"do": "source", "path": ["downlink", "rain"], "text": ""},
        {"do": "source", "path": loss, "text": "P.676"},
        {"do": "source", "path": [*STAGES, 1], "text": "measured"},
        {"do": "source", "path": [*STAGES, 2, "noise_figure_db"], "text": "data sheet"},
        {"do": "rename", "path": loss, "text": "gas"},
        {"do": "remove", "path": [*STAGES, 1]},
    )["text"]
    assert tomllib.loads(text)["sources"] == {
        "downlink.frequency_mhz": "IARU",
        "downlink.losses_db.gas": "P.676",
        "downlink.receiver.stages.1.noise_figure_db": "data sheet",
    }


@pytest.mark.parametrize(
    ("key", "typed", "replaced"),
    [
        ("downlink.distance_km", "900", ["Altitude"]),
        ("downlink.free_space_loss_db", "150", ["Altitude"]),
        ("downlink.transmitter.eirp_dbw", "5", ["Power"]),
        ("downlink.receiver.gt_dbk", "-5", ["Antenna noise", "Stages"]),
        ("downlink.receiver.noise_figure_db", "3", ["Stages"]),
        ("carrier.symbol_rate_baud", "1200", ["Bit rate"]),
        ("carrier.required_ebn0_db", "5", ["Bit error rate"]),
    ],
)
def test_a_key_in_place_of_its_alternatives_leaves_a_link_that_runs(key, typed, replaced):
    node = by_key(TEXTS["cubesat"])[key]
    assert [other["label"] for other in node["alternatives"]] == replaced
    changes = [{"do": "remove", "path": other["path"]} for other in node["alternatives"]]
    text = edit(TEXTS["cubesat"], *changes, {"do": "set", "path": node["path"], "text": typed})
    assert "problems" not in next(jobs.answer(Ask(work={"text": text["text"]}), {}))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("elevation_deg = 10", "elevation_deg = 95", "Downlink elevation (°) is 95, but must be"),
        ("bit_rate_bps = 9600", "bit_rate_kbps = -1", "Carrier bit rate (kbit/s) is -1"),
        ("error_deg = 5", "error_deg = 50", "misses the main lobe. Give pointing loss."),
        ("gain_db = -4", 'gain_db = "gain_db"', 'stages row 2 gain is "gain_db"'),
        ("atmosphere = 0.5", 'my_db = ""', "Downlink loss “my_db” is blank."),
        ("power_w", "powr_w", "powr_w is unknown. Did you mean power_w?"),
    ],
)
def test_a_problem_is_in_labels_unless_it_is_about_spelling(old, new, words):
    (reply,) = jobs.answer(Ask(work={"text": TEXTS["cubesat"].replace(old, new)}), {})
    assert words in reply["problems"][0]["text"]


def test_the_report_is_edited_in_its_place():
    text = TEXTS["cubesat"] + '[report]\nrevision = 2  # of May\nnotes = """a\nb"""\n'
    assert by_key(text)["report.notes"]["kind"] == "lines"
    new = edit(text, {"do": "set", "path": ["report", "author"], "text": "Ana"})["text"]
    assert new == text + 'author = "Ana"\n'


def test_a_sweep_is_in_labels_and_its_command_in_keys():
    goal = {"kind": "sweep", "axes": [{"key": "downlink.frequency_ghz", "values": "1:3:1"}]}
    first, *_, last = jobs.answer(Ask(work={"text": TEXTS["cubesat"], "goal": goal}), {})
    assert first["view"]["blocks"][0]["columns"][0]["label"] == "Downlink frequency"
    assert "downlink.frequency_ghz=1:3:1" in first["command"]
    chart = pickle.loads(pickle.loads(last["figures"])[0][1])
    assert chart[:3] == (
        "Margin against downlink frequency",
        "Downlink frequency (GHz)",
        "Margin (dB)",
    )
