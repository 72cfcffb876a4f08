"""The link at each instant of a station's passes, and the rate that it carries."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from satenlace.core.arrays import Real, anywhere
from satenlace.core.errors import InputError, Warnings, refuse
from satenlace.core.needs import require
from satenlace.core.symbolic import (
    NOTHING,
    REPORTED,
    asked,
    first_value,
    has_value,
    unless_missing,
    untraced,
)
from satenlace.link.keys.carrier import Carrier
from satenlace.link.keys.ends import Antenna
from satenlace.link.keys.hops import MUST_TRACK, UNSTEERED
from satenlace.link.keys.path import LOCAL_CLIMATE
from satenlace.link.model import hop, limits, losses, pointing
from satenlace.link.model.build import build_hop
from satenlace.link.model.emission import Emission, emission_of_signal
from satenlace.link.model.geometry import Geometry, place_of
from satenlace.link.model.link import Link
from satenlace.link.model.modes import radio_of
from satenlace.link.model.radio import ROUNDING_DB, Choice, Radio, Reception
from satenlace.rf import antenna, atmosphere, crossings
from satenlace.rf.crossings import Samples, Steps
from satenlace.studies.passes.inputs import AIR, GROUND_END, Downlink, Station, StudyInputs, Uplink
from satenlace.studies.passes.visibility import FINEST_TURN_RAD, PATTERN_TURN_RAD, TURN_RAD


def flown_link(inputs: StudyInputs, warnings: Warnings) -> FlownLink | None:
    """There is none where the scenario asks for the times alone."""
    if not (path := inputs.uplink or inputs.downlink):
        return None
    name = "uplink" if inputs.uplink else "downlink"
    carrier = path.carrier or inputs.carrier or Carrier(_path=("carrier",))
    radio = radio_of(carrier, warnings, f"{name}.carrier" if path.carrier else "carrier")
    if inputs.downlink and not all(station.is_relay for station in inputs.stations):
        losses.warn_of_rain_as_a_loss(path, warnings)
    on_ground = sum(not station.is_relay for station in inputs.stations)
    if on_ground < len(inputs.stations):
        losses.warn_of_air_in_space(name, path, warnings)
    for key in filter(path.rain.has, LOCAL_CLIMATE) if path.rain else ():
        message = "{}.rain.{} describes one place, but is used at all {} stations."
        warnings.when(on_ground > 1, message, name, key, on_ground)
    return FlownLink(name, path, radio, inputs.stations, warnings)


def _turn_rad(end: Antenna, frequency_hz: Real) -> float:
    if end.pattern:
        return PATTERN_TURN_RAD
    dish_deg = unless_missing(
        antenna.beamwidth_deg, end.diameter_m, frequency_hz, end.beamwidth_factor
    )
    quarter_rad = np.radians(first_value(end.beamwidth_deg, dish_deg)) / 4
    return float(np.clip(quarter_rad, FINEST_TURN_RAD, PATTERN_TURN_RAD))


class FlownLink(NamedTuple):
    name: str
    path: Uplink | Downlink
    radio: Radio
    stations: list[Station]
    warnings: Warnings

    @property
    def turn_rad(self) -> float:
        """How far the line of sight may turn between samples, for the finest fixed beam."""
        own = [station.transmitter or station.receiver for station in self.stations]
        ends = filter(None, [self.path.transmitter, self.path.receiver, *own])
        frequency_hz = self.path.frequency_mhz * 1e6
        return min(
            (_turn_rad(end, frequency_hz) for end in ends if pointing.is_fixed(end)),
            default=TURN_RAD,
        )

    @property
    def has_rate(self) -> bool:
        return has_value(self.radio.thresholds[0].bit_rate_bps)

    @property
    def kinds(self) -> list[int]:
        """The stations that have an end of their own, and of the rest one relay and one other."""
        firsts: dict[object, int] = {}
        for index, station in enumerate(self.stations):
            has_own = station.transmitter or station.receiver
            firsts.setdefault((index if has_own else None, station.is_relay), index)
        return list(firsts.values())

    def path_from(self, index: int) -> Uplink | Downlink:
        ground, path = GROUND_END[self.name], self.path
        if self.stations[index].is_relay:
            earthly = (*AIR, "power_control_db", "off_axis_mask")
            path = type(path)(**{k: v for k, v in vars(path).items() if k not in earthly})
        if not (own := getattr(self.stations[index], ground)):
            return path
        if path.has("off_axis_mask"):  # it points at the satellite, as the hop's does
            if own.pointing in UNSTEERED:
                key = f"stations.{index}.{ground}.pointing"
                raise InputError(MUST_TRACK.format(key, own.pointing, "uplink.off_axis_mask"))
            if own.pattern and not (own.pointing or own.has("pointing_error_deg")):
                own = own.replace(pointing="tracking")
        return path.replace(**{ground: own})

    def facing(self, index: int) -> Geometry:
        """A made-up instant of a relay, at which each fixed antenna looks at the other."""
        path = self.path_from(index)
        sent_deg, got_deg = (
            180.0 * (x.pointing == "zenith") for x in (path.transmitter, path.receiver)
        )
        own_deg, relay_deg = (sent_deg, got_deg) if self.name == "downlink" else (got_deg, sent_deg)
        return Geometry(1e6, nadir_angle_deg=own_deg, relay_nadir_deg=relay_deg)

    def at(self, index: int, seen: Geometry) -> Link:
        """From one station."""
        station = self.stations[index]
        path = self.path_from(index)
        if path.rain and path.rain.has("availability_percent"):
            refuse(
                anywhere(seen.elevation_deg < atmosphere.ELEVATION_DEG.low),
                "stations.{}.min_elevation_deg is {:g}, and the model of {}.rain fails under 1°. "
                "Raise the mask.",
                index,
                station.min_elevation_deg,
                self.name,
            )
        end = GROUND_END[self.name]
        called = f"stations.{index}.{end}" if getattr(station, end) else ""
        seen = seen._replace(place=place_of(station))
        signal = self.radio.signal
        built = build_hop(self.name, path, signal, self.warnings, seen=seen, ground_name=called)
        return Link(self.radio, {self.name: built})

    def limits(
        self, index: int, built: hop.Hop, mode_numbers: Sequence[int] = (0,)
    ) -> limits.Limits:
        """In the one of these modes that packs its power most densely."""
        signals = [self.radio.sent(n if self.radio.has_own_modes else 0) for n in mode_numbers]
        each = [emission_of_signal(x, built.carrying(x).sending.eirp_dbw) for x in signals]
        emission = max(each, key=_peak_dbw)
        return limits.check(self.path_from(index), built, emission, self.warnings, show_worst=True)

    def require_keys(self) -> None:
        """Before the flight, which will give the geometry."""
        quiet = self._replace(warnings=Warnings())
        needs = list[Real]()
        for index in self.kinds:
            is_relay = self.stations[index].is_relay
            link = quiet.at(index, self.facing(index) if is_relay else Geometry(REPORTED, REPORTED))
            needs += link.needs(link.case())
            if self.path.has("off_axis_mask") and not is_relay:
                needs.append(quiet.limits(index, link.hops[self.name]).needs)
        require(needs)

    def rate_bps(self, choice: Choice) -> Real:
        """A fixed carrier of unknown rate counts as 1 while it closes."""
        closes = choice.margin_db >= self.radio.wanted_db - ROUNDING_DB
        fixed_bps = first_value(self.radio.signal.bit_rate_bps, 1.0)
        return first_value(choice.bit_rate_bps, closes * fixed_bps)

    @property
    def fastest(self) -> int:
        """The number of the mode with the highest rate."""
        return int(
            np.array([first_value(x.bit_rate_bps, 1.0) for x in self.radio.thresholds]).argmax()
        )

    def merit_db(self, got: list[Reception]) -> Real:
        """How far the link is short of its fastest mode. Of two stations, the faster has more."""
        radio = self.radio._replace(modes=self.radio.modes[self.fastest : self.fastest + 1])
        margin_db = radio.best_margin_db(got[self.fastest if got[1:] else 0])
        return np.minimum(margin_db - radio.wanted_db, 0)

    def rates_bps(self, samples: Samples, got: list[Reception], sensitivity_dbw: Real) -> Steps:
        """From one reception for all modes, or one for each."""
        if len(got) == 1:
            return self._rates_bps(samples, got[0], sensitivity_dbw)
        radios = [self.radio._replace(modes=[mode]) for mode in self.radio.modes]
        each = (
            self._replace(radio=radio)._rates_bps(samples, reception, sensitivity_dbw)
            for radio, reception in zip(radios, got, strict=True)
        )
        return reduce(partial(crossings.joined, np.maximum), each)

    def _rates_bps(self, samples: Samples, got: Reception, sensitivity_dbw: Real) -> Steps:
        """The rate changes only where a level crosses what some mode needs."""
        bands, typical = [], list[Any]()
        for level, by_power in ((got.cn0_dbhz, False), (got.power_dbw, True)):
            needs_db = [x.required_db for x in self.radio.thresholds if x.by_power == by_power]
            if by_power:
                needs_db.append(sensitivity_dbw)
            needs_db = asked(*needs_db)
            if has_value(level) and needs_db:
                steps_db = np.unique(np.array(needs_db)) + self.radio.wanted_db
                bands.append(crossings.bands(samples, np.asarray(level), steps_db))
                typical.append(np.append(steps_db[0] - 1, steps_db))
            else:
                bands.append(Steps(np.empty(0), np.zeros(1, int)))
                typical.append(NOTHING)
        cn0_dbhz = unless_missing(np.vstack, typical[0])
        power_dbw = typical[1]
        choice = self.radio.choose(Reception(cn0_dbhz, power_dbw, power_dbw - sensitivity_dbw))
        table_bps = np.atleast_2d(self.rate_bps(choice))
        return crossings.joined(lambda row, column: table_bps[row, column], *bands)


def _peak_dbw(emission: Emission) -> float:
    return float(first_value(untraced(emission.eirp_dbw + emission.share_db(4e3)), -np.inf))
