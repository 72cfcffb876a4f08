"""Each site's best daily pass, from the orbit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from satenlace.core.arrays import known
from satenlace.core.errors import InputError, NoDesignError, Warnings
from satenlace.rf import orbit as orbits
from satenlace.rf.constants import DAY_S
from satenlace.rf.visibility import Place, best_daily_pass_s, mutual_passes
from satenlace.studies.data_collection.inputs import Orbit, StudyInputs
from satenlace.studies.data_collection.result import SiteRow
from satenlace.studies.parts.path import Station

MOST_NAMED = 20


@contextmanager
def _blaming_the_elements() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"orbit.tle cannot be used: {error}. Copy a fresh element set.") from None


def orbit_of(given: Orbit) -> orbits.Orbit:
    if given.tle is None:
        return orbits.circular_orbit(
            known(given.altitude_km) * 1e3, known(given.inclination_deg), given.node_longitude_deg
        )
    with _blaming_the_elements():
        return orbits.element_set_orbit(given.tle)


def _place(where: Station, mask_deg: float) -> Place:
    return Place(where.latitude_deg, where.longitude_deg, where.altitude_m or 0.0, mask_deg)


def named(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def sites(inputs: StudyInputs, warnings: Warnings) -> tuple[SiteRow, ...]:
    if inputs.sites is None:
        return ()
    days, orbit = known(inputs.orbit).days, orbit_of(known(inputs.orbit))
    station = _place(inputs.station, inputs.station.min_elevation_deg) if inputs.station else None
    places = [
        _place(
            s,
            known(inputs.access.min_elevation_deg)
            if s.min_elevation_deg is None
            else s.min_elevation_deg,
        )
        for s in inputs.sites
    ]
    with _blaming_the_elements():
        rows = tuple(
            SiteRow(
                name=site.name or f"site {index}",
                latitude_deg=site.latitude_deg,
                longitude_deg=site.longitude_deg,
                passes_per_day=len(passes) / days,
                best_daily_pass_s=best_daily_pass_s(passes, days) if len(passes) else None,
            )
            for index, (site, passes) in enumerate(
                zip(inputs.sites, mutual_passes(orbit, station, places, days * DAY_S), strict=True)
            )
        )
    unseen = [row.name for row in rows if row.best_daily_pass_s is None]
    if len(unseen) == len(rows):
        raise NoDesignError(
            f"No site is ever in mutual view: {named(unseen)}. Check the orbit's inclination, the "
            "masks, and the signs of the longitudes."
        )
    warnings.when(
        bool(unseen), "Never in mutual view, and so left out of every average: {}.", named(unseen)
    )
    return rows
