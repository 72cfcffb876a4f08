"""A budget: one link, or two separate ones."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from satenlace.core.arrays import Real
from satenlace.core.classic import LinkBudget
from satenlace.core.errors import Warnings
from satenlace.core.needs import require
from satenlace.core.result import built_when_read, filled, later
from satenlace.core.symbolic import has_value, is_asked, missing_among
from satenlace.link.keys.ends import NOISE_WAYS
from satenlace.link.model import limits, losses, repeater, sun_transits
from satenlace.link.model.build import build_hop
from satenlace.link.model.geometry import warn_if_two_satellites
from satenlace.link.model.lease import lease
from satenlace.link.model.link import Link, fade_together
from satenlace.link.model.modes import radio_of
from satenlace.link.report.availability import availability_lines
from satenlace.link.report.carrier import carrier_lines
from satenlace.link.report.classic import Tables, in_each_weather
from satenlace.link.report.hop import hop_lines
from satenlace.link.report.sun_transits import sun_transit_lines
from satenlace.link.report.total import OWN_MARGINS, lesser_total, total_lines
from satenlace.link.report.transponder import TransponderLines
from satenlace.studies.budget.inputs import HOPS, Downlink, StudyInputs, Uplink
from satenlace.studies.budget.result import BudgetHop, BudgetResult

OWN_LINES = ("esn0_db", "ebn0_db", "mode", "bit_rate_bps", "margin_db")  # of a separate link's hop


def links_of(inputs: StudyInputs, warnings: Warnings) -> dict[str, Link]:
    """One named "total", or each hop's under its own name."""
    paths: dict[str, Uplink | Downlink] = {n: path for n in HOPS if (path := getattr(inputs, n))}
    if inputs.transponder or not _are_separate(paths):
        return {"total": _link(inputs, paths, warnings)}
    return {name: _link(inputs, {name: path}, warnings) for name, path in paths.items()}


def _are_separate(paths: Mapping[str, Uplink | Downlink]) -> bool:
    """A hop whose noise is unknown cannot add it to the other's."""
    return any(
        path.carrier or (len(paths) == 2 and not any(map(path.receiver.has, NOISE_WAYS)))
        for path in paths.values()
    )


def _link(inputs: StudyInputs, paths: Mapping[str, Uplink | Downlink], warnings: Warnings) -> Link:
    name, first = next(iter(paths.items()))
    given = inputs.transponder
    called = f"{name}.carrier" if first.carrier else "carrier"
    is_linear = not given or repeater.is_linear(given)
    radio = radio_of(first.carrier or inputs.carrier, warnings, called, is_linear=is_linear)
    hops = {n: build_hop(n, path, radio.signal, warnings) for n, path in paths.items()}
    link = Link(radio, hops, together=fade_together(inputs.fades, *hops.values()))
    if not given:
        return link
    warn_if_two_satellites(inputs.uplink, inputs.downlink, warnings)
    each = repeater.of_modes(given, hops, radio, warnings)
    return link._replace(repeater=each[0], mode_repeaters=each if each[1:] else ())


def compute(inputs: StudyInputs) -> BudgetResult:
    warnings = Warnings()
    losses.warn_of_rain_as_a_loss(inputs.downlink, warnings)
    return result_of(inputs, links_of(inputs, warnings), warnings)


def result_of(inputs: StudyInputs, links: Mapping[str, Link], warnings: Warnings) -> BudgetResult:
    each = {name: _Budget.of(inputs, link, warnings) for name, link in links.items()}
    judged = {name: links[name] for name, budget in each.items() if has_value(budget.margin_db)}
    year = availability_lines(judged, inputs.fades)
    result = each["total"].lines if "total" in each else _separate(each)
    needs = [value for budget in each.values() for value in budget.needs]
    if asked := inputs.downlink.sun_transits:
        name = "total" if "total" in links else "downlink"
        needs += sun_transits.needs(links[name], each[name].clear_margin_db)
        sun_transits.warn_of_range(links[name].hops["downlink"], warnings)
        if missing_among(*filter(is_asked, needs)) is None:
            result = result._with(sun_transits=sun_transit_lines(links[name], asked.year))
    budgets = later(lambda: [_classic(name, link) for name, link in links.items()])
    result = result._with(availability=year, warnings=tuple(warnings), _budgets=budgets)
    require(needs, result)
    return result


def _classic(name: str, link: Link) -> LinkBudget:
    tables = Tables() if name == "total" else Tables(f"{name}.", f"{name}.carrier.")
    return in_each_weather(name, link, tables)


class _Budget(NamedTuple):
    """Of one link."""

    lines: BudgetResult
    margin_db: Real
    clear_margin_db: Real
    needs: list[Real]

    @classmethod
    def of(cls, inputs: StudyInputs, link: Link, warnings: Warnings) -> _Budget:
        clear = link.case(False, False)
        radio = link.radio
        case, faded_hop = link.worst(clear)
        link.warn_of_sensitivity(case, warnings)
        hops = {}
        needs = link.needs(case)
        number = case.choice.mode_number
        # The limits are judged in a clear sky, with the mode that the lines show.
        chosen = link.in_mode(number)
        unfaded = clear.levels if chosen is link else chosen.levels(False, False)
        for name, each in link.hops.items():
            emission = limits.emission_of(radio, number, unfaded[name].eirp_dbw)
            judged = limits.check(getattr(inputs, name), each, emission, warnings)
            hops[name] = built_when_read(hop_lines, BudgetHop, link, case, name, judged)
            needs.append(judged.needs)
        transponder = None
        if isinstance(through := chosen.repeater, repeater.Repeater):
            width_hz = radio.of_spectrum(number, lambda signal: signal.leased_hz)
            billed = lease(through.drive.share_db, width_hz, inputs.transponder.bandwidth_mhz)
            transponder = filled(
                TransponderLines, case.repeated, c_im_basis=through.c_im_basis, **billed._asdict()
            )
        lines = BudgetResult(
            carrier=built_when_read(carrier_lines, radio.sent(number)),
            uplink=hops.get("uplink"),
            transponder=transponder,
            downlink=hops.get("downlink"),
            clear_sky=None if case is clear else total_lines(link, clear),
            total=total_lines(link, case, faded_hop),
            _required_margin_db=link.radio.required_margin_db,
        )
        return cls(lines, case.choice.margin_db, clear.choice.margin_db, needs)


def _separate(each: Mapping[str, _Budget]) -> BudgetResult:
    links = {name: budget.lines for name, budget in each.items()}
    hops = {}
    for name, link in links.items():
        own = {line: getattr(link.total, line) for line in (*OWN_LINES, *OWN_MARGINS)}
        hops[name] = getattr(link, name)._with(carrier=link.carrier, **own)
    total, clear = link.total, link.clear_sky
    if len(links) > 1:
        total = lesser_total({name: budget.margin_db for name, budget in each.items()})
        if any(link.clear_sky for link in links.values()):
            clear = lesser_total({name: budget.clear_margin_db for name, budget in each.items()})
    return BudgetResult(
        carrier=None,
        uplink=hops.get("uplink"),
        transponder=None,
        downlink=hops.get("downlink"),
        clear_sky=clear,
        total=total,
        _required_margin_db=None,
        _links=links,
    )
