"""The total C/N0 and the margin of one carrier, over one hop or two in tandem."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from satenlace.core.arrays import (
    Real,
    Truth,
    anywhere,
    either,
    everywhere,
    least,
    name_of_least,
    negated,
    pick,
    pick_fields,
    size,
)
from satenlace.core.errors import Warnings
from satenlace.core.symbolic import (
    NOTHING,
    asked,
    first_value,
    has_value,
    is_asked,
    missing_among,
    named,
    needed,
    opaque,
)
from satenlace.link.model.geometry import Place
from satenlace.link.model.hop import Hop, Levels
from satenlace.link.model.radio import NOT_ADDED, Choice, Radio, Reception
from satenlace.link.model.repeater import Repeated
from satenlace.rf.decibels import combine_db, from_db

SAME_RAIN_M = 10e3  # stations this near share their rain


class Repeats(Protocol):
    """What stands between two hops, and sets the level of each."""

    @property
    def uplink_eirp_dbw(self) -> Real: ...
    @property
    def uplink_flux_dbw_m2(self) -> Real: ...
    def repeat(self, faded: Truth, fade_db: Real) -> Repeated: ...
    def behind(self, uplink: Hop) -> Self: ...


class Noise(NamedTuple):
    name: str
    hop: str
    dbhz: Real  # the carrier over its density


class _Received(NamedTuple):
    """A case, before its mode is chosen."""

    levels: dict[str, Levels]
    repeated: Repeated | None
    noises: list[Noise]
    reception: Reception


class Case(NamedTuple):
    """The whole link in one weather."""

    levels: dict[str, Levels]
    repeated: Repeated | None
    noises: list[Noise]
    reception: Reception
    choice: Choice

    @property
    def cn0_dbhz(self) -> Real:
        return self.reception.cn0_dbhz

    def of_hop_dbhz(self, hop: str) -> Real:
        """The carrier over one hop's noises. The uplink's include the intermodulation."""
        return combine_db(*[each.dbhz for each in self.noises if each.hop == hop])

    def noise_shares_percent(self) -> dict[str, Real]:
        if not has_value(self.cn0_dbhz):
            return {}
        if len(self.noises) == 1:
            return {self.noises[0].name: 100.0}
        return {each.name: 100 * from_db(self.cn0_dbhz - each.dbhz) for each in self.noises}

    def largest_noise(self) -> Any:
        each = {each.name: each.dbhz for each in self.noises}
        return name_of_least(each) if has_value(self.cn0_dbhz) else self.cn0_dbhz


class Link(NamedTuple):
    radio: Radio
    hops: dict[str, Hop]
    repeater: Repeats | None = None
    judges_sensitivity: bool = True
    together: Truth = False  # both hops fade at the same time
    mode_repeaters: Sequence[Repeats] = ()  # where the transponder treats each mode differently

    @property
    def varies_by_mode(self) -> bool:
        if self.mode_repeaters:
            return True
        return self.radio.has_own_modes and any(hop.follows_signal for hop in self.hops.values())

    def in_mode(self, number: Real) -> Link:
        """With the hops and the transponder as they are for the mode of this number."""
        if not self.varies_by_mode:
            return self
        signal = self.radio.sent(number)
        each = self.mode_repeaters
        return self._replace(
            hops={name: hop.carrying(signal) for name, hop in self.hops.items()},
            repeater=pick_fields(number, each) if each else self.repeater,
        )

    def held_in(self, number: Real) -> Link:
        """With no other mode to choose."""
        return self.in_mode(number)._replace(radio=self.radio.held_in(number), mode_repeaters=())

    def case(self, uplink_faded: Truth = True, downlink_faded: Truth = True) -> Case:
        if self.varies_by_mode:
            choice = self.radio.choose(*self.receptions(uplink_faded, downlink_faded))
            chosen = self.in_mode(first_value(choice.mode_number, 0))
            return Case(*chosen._received(uplink_faded, downlink_faded), choice)
        received = self._received(uplink_faded, downlink_faded)
        return Case(*received, self.radio.choose(received.reception))

    def receptions(
        self, uplink_faded: Truth = True, downlink_faded: Truth = True
    ) -> list[Reception]:
        """One for all modes, or one for each. The choice of a mode takes far longer."""
        count = len(self.radio.modes) if self.varies_by_mode else 1
        return [
            self.in_mode(n)._received(uplink_faded, downlink_faded).reception for n in range(count)
        ]

    def levels(self, uplink_faded: Truth, downlink_faded: Truth) -> dict[str, Levels]:
        return self._received(uplink_faded, downlink_faded).levels

    def _received(self, uplink_faded: Truth, downlink_faded: Truth) -> _Received:
        levels: dict[str, Levels] = {}
        noises: list[Noise] = []
        uplink, repeated = self.hops.get("uplink"), None
        fade_db = uplink.shortfall_db(uplink_faded) if uplink else 0.0
        if self.repeater:
            repeated = self.repeater.repeat(uplink_faded if uplink else False, fade_db)
        if repeated and not uplink:
            noises.append(Noise("intermodulation", "downlink", repeated.im_cn0_dbhz))
        for name, hop in self.hops.items():
            # An uplink fade lowers the carrier against interferers from elsewhere. On the
            # downlink, interferers come through the same rain.
            if hop is uplink:
                found = self._uplink_levels(hop, uplink_faded, fade_db)
            else:
                found = _downlink_levels(hop, downlink_faded, repeated)
            if has_value(hop.receiving.sensitivity_dbw) or self.radio.judges_power:
                earlier_dbhz = [each.dbhz for each in noises]
                found = found.against(asked(*earlier_dbhz, found.ci0_dbhz))
            levels[name] = found
            noises += [
                Noise(f"{name}_noise", name, needed(found.cn0_dbhz)),
                Noise(f"{name}_interference", name, found.ci0_dbhz),
            ]
            if repeated and name == "uplink":
                noises.append(Noise("intermodulation", name, repeated.im_cn0_dbhz))
        noises = [each for each in noises if is_asked(each.dbhz)]
        return _Received(levels, repeated, noises, self._reception(levels, noises))

    def _reception(self, levels: dict[str, Levels], noises: list[Noise]) -> Reception:
        *_, last = levels.values()
        spare_db = least(*[each.sensitivity_margin_db for each in levels.values()])
        return Reception(
            named(combine_db(*[each.dbhz for each in noises]), "total", "cn0_dbhz"),
            last.received_power_dbw - first_value(last.sensitivity_rise_db, 0.0),
            spare_db if self.judges_sensitivity else NOTHING,
        )

    def _uplink_levels(self, hop: Hop, faded: Truth, fade_db: Real) -> Levels:
        if self.repeater and hop.is_set_by_flux:
            return hop.levels_by_flux(needed(self.repeater.uplink_flux_dbw_m2), faded, fade_db)
        eirp_dbw = self.repeater.uplink_eirp_dbw if self.repeater else hop.sending.eirp_dbw
        return hop.levels(needed(eirp_dbw), faded, fade_db)

    def worst(self, clear: Case) -> tuple[Case, Any]:
        """The worse case of one hop faded at a time, and that hop's name; or else both faded."""
        rainy = [name for name, hop in self.hops.items() if hop.fades]
        if not rainy:
            return clear, NOTHING
        if len(rainy) == 1:
            return self.case("uplink" in rainy, "downlink" in rainy), rainy[0]
        if everywhere(self.together):
            return self.case(), "both"
        uplink_faded = self._is_worse(self.case(True, False), self.case(False, True))
        downlink_faded = negated(uplink_faded)
        number = either(uplink_faded, 1, 0)
        if anywhere(self.together):
            uplink_faded = uplink_faded | self.together
            downlink_faded = downlink_faded | self.together
            number = either(self.together, 2, number)
        return self.case(uplink_faded, downlink_faded), pick(number, ["downlink", "uplink", "both"])

    def _is_worse(self, one: Case, other: Case) -> Truth:
        mine, theirs = one.choice, other.choice
        if not self.radio.modes and is_asked(mine.margin_db):
            return mine.margin_db < theirs.margin_db
        if not (self.varies_by_mode or self.radio.judges_power):
            return one.cn0_dbhz < other.cn0_dbhz
        as_slow = mine.bit_rate_bps <= theirs.bit_rate_bps
        is_slower = mine.bit_rate_bps < theirs.bit_rate_bps
        return is_slower | (as_slow & (mine.margin_db < theirs.margin_db))

    def needs(self, case: Case) -> list[Real]:
        """The values that the keys ask for. The link is complete if none of them is missing."""
        margin_db, found = case.choice.margin_db, []
        if has_value(self.radio.required_margin_db) and not is_asked(margin_db):
            margin_db = needed(margin_db, "for required_margin_db to have any effect")
        if has_value(self.radio.typed_loss_db) and not is_asked(margin_db):
            margin_db = needed(margin_db, "for implementation_loss_db to have any effect")
        for name, hop in self.hops.items():
            levels = case.levels[name]
            found += [
                needed(first_value(levels.cn0_dbhz, levels.received_power_dbw)),
                hop.receiving.noise_k,
                levels.sensitivity_margin_db,
                levels.ci0_dbhz if has_value(levels.cn0_dbhz) else NOTHING,
            ]
        # One hop that a sensitivity judges can do without its noise, even beside interference.
        sums = len(case.noises) > 1 and (len(self.hops) > 1 or not has_value(margin_db))
        return [*found, margin_db, case.cn0_dbhz if sums else NOTHING]

    def warn_of_sensitivity(self, case: Case, warnings: Warnings) -> None:
        """Where a receiver's sensitivity sets the margin, and so an implementation loss is idle."""
        if not has_value(self.radio.typed_loss_db):
            return
        for name, levels in case.levels.items():
            sets_margin = levels.sensitivity_margin_db <= case.choice.margin_db
            is_idle = sets_margin & (size(self.radio.typed_loss_db) > 0)
            warnings.when(is_idle, NOT_ADDED, self.radio.name, f"{name}.receiver")

    def spares_db(self, name: str, outage_percent: Real) -> list[Real]:
        """Each mode's margin over the required one, with a hop in the weather of an outage.

        Where the hops fade together, so is the other.
        """
        faded = {other: other == name or self.together for other in ("uplink", "downlink")}
        hops = {
            n: x.at_outage(outage_percent) if anywhere(faded[n]) else x
            for n, x in self.hops.items()
        }
        link = self._replace(hops=hops)
        if self.repeater and "uplink" in hops and anywhere(faded["uplink"]):
            link = link._replace(
                repeater=self.repeater.behind(hops["uplink"]),
                mode_repeaters=[each.behind(hops["uplink"]) for each in self.mode_repeaters],
            )
        margins_db = self.radio.margins_db(*link.receptions(*faded.values()))
        return [margin_db - self.radio.wanted_db for margin_db in margins_db]

    def spare_db(self, name: str, outage_percent: Real) -> Real:
        """That of the most robust mode."""
        return reduce(np.maximum, self.spares_db(name, outage_percent))


def _downlink_levels(hop: Hop, faded: Truth, repeated: Repeated | None) -> Levels:
    if repeated:
        return hop.levels(needed(repeated.eirp_dbw), faded, repeated.drop_db)
    return hop.levels(needed(hop.sending.eirp_dbw), faded)


def fade_together(fades: str | None, *hops: Hop) -> Truth:
    """Whether two hops fade at the same time: as typed, or else by their stations' distance."""
    if sum(hop.fades for hop in hops) < 2:
        return False
    if fades:
        return fades == "together"
    one, other = (hop.geometry.place for hop in hops)
    if missing_among(*one[:2], *other[:2]) is not None:
        return False
    return opaque("the distance between the two stations", _apart_m, one, other) <= SAME_RAIN_M


def _apart_m(one: Place, other: Place) -> Real:
    distance_m: Real = np.linalg.norm(one.position_m - other.position_m, axis=-1)
    return distance_m


def warn_if_too_weak(case: Case, name: str, warnings: Warnings) -> None:
    """For a link whose margin leaves out the receiver's sensitivity."""
    spare_db = case.levels[name].sensitivity_margin_db
    message = "The received power is {:.2f} dB under {}.receiver.sensitivity_dbm."
    warnings.when(spare_db < 0, message, -spare_db, name)
