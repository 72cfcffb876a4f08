"""Fleets of element sets. In the peers' environment, this times the peers on a part of each job."""

import json
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from flight import MASK_DEG, PLACES, SCENARIO, START, lox_space_run, skyfield_passes
from shells import walker_tles
from timing import timed

IRIDIUM_LIKE, STARLINK_LIKE = (86.4, 66, 6, 14.34), (53, 1584, 72, 15.05)
TEN_THOUSAND = (53, 10_000, 100, 15.05)
MAP_STEP_DEG = 2
CELLS = [(a, b) for a in range(-89, 90, MAP_STEP_DEG) for b in range(-179, 180, MAP_STEP_DEG)]


class Job(NamedTuple):
    sets: list
    places: list
    days: int
    link: bool = False

    @property
    def size(self):
        return len(self.sets) * len(self.places)

    def part(self):
        """What a peer is timed on. Its work grows with the pairs of satellite and place."""
        if self.places is CELLS:
            return self._replace(sets=self.sets[:1], places=CELLS[::41])
        return self._replace(sets=self.sets[::11])

    def scenario(self):
        text = "\n".join(line for lines in self.sets for line in lines)
        orbit = {"tle": text, "satellites": "all", "start": START, "days": self.days}
        found = {"study": "passes", "orbit": orbit}
        if self.places is CELLS:
            return found | {
                "coverage_map": {"step_deg": MAP_STEP_DEG, "min_elevation_deg": MASK_DEG}
            }
        stations = [
            {"latitude_deg": a, "longitude_deg": b, "min_elevation_deg": MASK_DEG}
            for a, b in self.places
        ]
        radio = {key: SCENARIO[key] for key in ("carrier", "downlink")} if self.link else {}
        return found | {"stations": stations} | radio


def jobs():
    few, many = walker_tles(*IRIDIUM_LIKE), walker_tles(*STARLINK_LIKE)
    found = {
        "66 satellites, 10 stations, 7 days": Job(few, PLACES, 7),
        "1584 satellites, one station, a day": Job(many, PLACES[3:4], 1),
    }
    found |= {f"{name}, with a link": job._replace(link=True) for name, job in found.items()}
    return found | {"A 2° map of 66 satellites, a day": Job(few, CELLS, 1)}


def ten_thousand(walker=False):
    found = Job(walker_tles(*TEN_THOUSAND), PLACES[3:4], 1, link=True).scenario()
    pattern = {"walker": "53:10000/100/1", "altitude_km": 550, "days": 1}
    return found | {"orbit": pattern} if walker else found


def brahe_passes(job):
    import brahe

    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())
    start = brahe.Epoch(f"{START}Z")
    places = [brahe.PointLocation(east, north, 0) for north, east in job.places]
    satellites = [brahe.SGPPropagator.from_tle(*lines) for _, *lines in job.sets]
    mask = brahe.ElevationConstraint(MASK_DEG)
    return len(brahe.location_accesses(places, satellites, start, start + job.days * 86400.0, mask))


def peers_on(job):
    """For each peer that can do the job: its time, its passes, and any volume."""
    texts = ["\n".join(lines) for _, *lines in job.sets]
    end = (datetime.fromisoformat(START) + timedelta(days=job.days)).isoformat()
    lox_space = partial(lox_space_run, texts, job.places, end, link=job.link, step_s=60)
    calls = {"lox-space": lox_space}
    if not job.link:
        calls["brahe"] = lambda: (brahe_passes(job), None)
        calls["skyfield"] = lambda: (
            sum(skyfield_passes(x, job.places, job.days) for x in texts),
            None,
        )
    return {name: timed(call, 1) for name, call in calls.items()}


def fleets(show, theirs):
    import satenlace
    from satenlace.studies.passes import visibility

    def afresh(scenario):
        visibility._last_flight.clear()
        return satenlace.run(scenario)

    for name, job in jobs().items():
        ours_s, _ = timed(partial(afresh, job.scenario()))
        show(name, f"{ours_s:.2f} s")
        part = job.part()
        ours, times = satenlace.run(part.scenario()), job.size / part.size
        for peer, (seconds, (count, mbyte)) in theirs[name].items():
            words = f"{seconds * times:.1f} s, {seconds * times / ours_s:.0f} x ours"
            words += f", {count} passes to our {ours.total.passes}"
            if job.link:
                ours_mbyte = sum(row.volume_mbyte for row in ours.passes)
                words += f", volume {100 * (mbyte / ours_mbyte - 1):+.2f} %"
            show(f"  {peer}, scaled from 1/{times:.0f} of the job", words)
            # A peer's steps may pass over a grazing pass.
            assert abs(count / ours.total.passes - 1) < 0.02, f"{peer} did another job."


if __name__ == "__main__":
    peers_on(Job(walker_tles(*IRIDIUM_LIKE)[:1], PLACES[:1], 1))  # so that no import is timed
    print(json.dumps({name: peers_on(job.part()) for name, job in jobs().items()}))
