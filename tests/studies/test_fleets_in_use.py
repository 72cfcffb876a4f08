"""Fleets with the other commands and formats, and fleets that are odd."""

import csv
import io
import json
import pickle

import numpy as np
import pytest
from sgp4.api import Satrec
from sgp4.exporter import export_omm

import satenlace
from benchmarks.shells import walker_tles
from satenlace.workbench import jobs
from satenlace.workbench.messages import Ask
from satenlace.workbench.toml import as_toml
from support import near, run

SETS = walker_tles(60, 6, 3, 13.1)
STATION = {"latitude_deg": 40.4, "longitude_deg": -3.7, "min_elevation_deg": 10}
WALKER = {
    "study": "passes",
    "orbit": {"walker": "53:24/4/1", "altitude_km": 1500, "days": 0.25},
    "stations": [STATION],
    "carrier": {"adaptive": "dvb-s2", "symbol_rate_mbaud": 20},
    "downlink": {"frequency_ghz": 8.2, "transmitter": {"eirp_dbw": 16}, "receiver": {"gt_dbk": 25}},
}


def tle(sets, first=0):
    return "\n".join(line for lines in sets for line in lines[first:])


def of_sets(text, way="tle", satellites="all"):
    return WALKER | {"orbit": {way: text, "satellites": satellites, "days": 0.5}}


def formats():
    rows = [export_omm(Satrec.twoline2rv(*lines), name) for name, *lines in SETS]
    table = csv.DictWriter(written := io.StringIO(), rows[0])
    table.writeheader()
    table.writerows(rows)
    tags = ["".join(f"<{k}>{v}</{k}>" for k, v in list(row.items())[3:]) for row in rows]
    messages = "".join(f"<omm><body><segment>{x}</segment></body></omm>" for x in tags)
    return {
        "named.tle": tle(SETS),
        "bare.tle": tle(SETS, 1),
        "sets.json": json.dumps(rows),
        "sets.csv": written.getvalue(),
        "sets.xml": f'<?xml version="1.0"?>\n<ndm>{messages}</ndm>',
        "sets.kvn": "\n".join(f"{k} = {v}" for row in rows for k, v in row.items()),
    }


@pytest.mark.parametrize("wanted", ["all", [5, 2, 3], [4]])
@pytest.mark.parametrize("name", formats())
def test_each_format_survives_being_saved(name, wanted, tmp_path):
    (file := tmp_path / name).write_text(formats()[name])
    found = run(of_sets(str(file), "tle" if name.endswith("tle") else "omm", wanted))
    plain = run(of_sets(tle(SETS), "tle", wanted))
    assert found.total.daily_volume_mbyte == pytest.approx(plain.total.daily_volume_mbyte, 1e-4)
    satenlace.save(found, tmp_path / "saved.json")
    file.unlink()
    again = satenlace.run(tmp_path / "saved.json")
    assert again.to_dict()["results"] == found.to_dict()["results"]
    assert again.warnings == found.warnings


@pytest.mark.parametrize("scenario", [WALKER, of_sets(tle(SETS))], ids=["walker", "sets"])
def test_a_fleet_with_the_other_commands(scenario):
    found = run(scenario, {"schedule": True})
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()
    eirp = "downlink.transmitter.eirp_dbw"
    spread = run(scenario, {eirp: "16 ± 1"}).to_dict()["results"]["tolerance"]
    for eirp_dbw in (15, 17):
        assert near(run(scenario, {eirp: eirp_dbw}).total.daily_volume_mbyte) in spread.values()
    assert "orbit" in str(satenlace.explain(scenario, "total.daily_volume_mbyte"))
    assert "antennas" in str(
        satenlace.compare(scenario, satenlace.load(scenario, {"stations.0.antennas": 2}))
    )


def test_a_pattern_of_one_is_a_planned_orbit():
    found = run(WALKER, {"orbit.walker": "53:1/1/0", "orbit.days": 1, "schedule": True})
    alone = run(WALKER, {"orbit": {"altitude_km": 1500, "inclination_deg": 53, "days": 1}})
    assert found.total.daily_volume_mbyte == near(alone.total.daily_volume_mbyte, 1)
    assert len(found.schedule) == found.total.passes == alone.total.passes
    assert found._nominal_verdict() == alone._nominal_verdict()


@pytest.mark.parametrize("handover", ["highest", "hold"])
def test_a_member_that_never_sets(handover):
    """One low satellite's handovers from a geostationary one come where their elevations cross."""
    still = ("STILL", *walker_tles(0, 12, 1, 1.00273791)[4][1:])
    scenario = of_sets(tle([*SETS[:4], still])) | {"contact": {"handover": handover}}
    found = run(scenario, {"schedule": True, "orbit.days": 2})
    (row,) = (x for x in found.passes if x.satellite == "STILL")
    assert (row.duration_s, found.total.longest_gap_s) == (2 * 86400, 0)
    assert sum(x.duration_s for x in found.schedule) == near(2 * 86400)
    higher = [x for x in found.passes if x.max_elevation_deg > row.max_elevation_deg]
    served = [x for x in found.schedule if x.satellite != "STILL"]
    assert len(served) == (len(higher) if handover == "highest" else 0)


@pytest.mark.parametrize("handover", ["highest", "hold"])
def test_a_fleet_that_is_never_seen(handover, tmp_path):
    changes = {"orbit.inclination_deg": 0, "stations.0.latitude_deg": 80, "schedule": True}
    found = run(WALKER, changes | {"contact.handover": handover})
    assert (found.total.longest_gap_s, found.total.daily_volume_mbyte) == (21600, 0)
    assert {(x.passes, x.longest_gap_s) for x in found.satellites} == {(0, 21600)}
    satenlace.save(found, tmp_path / "none.csv")
    assert (tmp_path / "none.csv").read_text().startswith("station,antenna")


def test_a_skyline_hides_from_a_fleet_what_it_hides_from_each():
    rows = [(0, 5), (90, 40), (100, 5), (200, 30), (360, 5)]
    hills = {"stations.0.horizon": [{"azimuth_deg": a, "elevation_deg": e} for a, e in rows]}
    for row in run(of_sets(tle(SETS)), hills).satellites:
        alone = run(of_sets(tle(SETS), satellites=[row.name]), hills).total
        assert (row.passes, row.daily_contact_s) == (alone.passes, near(alone.daily_contact_s, 0.5))


@pytest.mark.parametrize("handover", ["highest", "hold"])
def test_among_many_stations_no_antenna_idles_while_it_sees_a_free_satellite(handover):
    stations = [
        {"latitude_deg": 35 + n, "longitude_deg": 7 * n % 30, "antennas": 1 + n % 2}
        for n in range(12)
    ]
    found = run(WALKER, {"stations": stations, "schedule": True, "contact.handover": handover})
    contacts, passes = list(found.schedule), list(found.passes)
    for time_s in np.arange(7.7, 21600, 97):
        now = [x for x in contacts if 0 < time_s - x.start_s < x.duration_s]
        seen = {(x.station, x.satellite) for x in passes if 0 < time_s - x.rise_s < x.duration_s}
        assert {(x.station, x.satellite) for x in now} <= seen
        assert (
            len({x.satellite for x in now})
            == len({(x.station, x.antenna) for x in now})
            == len(now)
        )
        for station, satellite in seen:
            busy, antennas = sum(x.station == station for x in now), 1 + int(station.split()[1]) % 2
            assert busy <= antennas
            assert busy == antennas or satellite in {x.satellite for x in now}


def test_a_report_holds_only_the_start_of_a_long_catalogue(tmp_path):
    found = run(of_sets(tle(walker_tles(60, 60, 3, 13.1))), {"orbit.days": 0.05})
    satenlace.save(found, tmp_path / "fleet.html")
    page = (tmp_path / "fleet.html").read_text()
    assert "2 00001 " in page
    assert "2 00060 " not in page
    assert "JSON has it all" in page


@pytest.mark.parametrize(
    ("scenario", "key"), [(WALKER, "orbit.planes"), (of_sets(tle(SETS)), "orbit.satellites.0")]
)
def test_the_workbench_edits_and_answers_a_fleet(scenario, key):
    (reply,) = jobs.edit(
        Ask(work={"text": as_toml(json.dumps(scenario), "fleet.json")}, edits=()), {}
    )
    assert reply["notices"] == []
    assert f"'key': '{key}'" in str(reply["form"])
    first, *_, last = jobs.answer(Ask(work={"text": reply["text"]}), {})
    assert "satellites, one or more" in first["view"]["verdict"]["text"]
    assert "Schedule" in dict(pickle.loads(last["figures"]))
