"""The results of a link budget."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from satenlace.core.arrays import Array, Real, known
from satenlace.core.figure import Bars, Chart, Figure, Series
from satenlace.core.result import Verdict, hidden, line, lines
from satenlace.core.tolerance import Tolerance, TolerancedResult
from satenlace.core.verdicts import keeps, required_of_lesser_db
from satenlace.link.report.availability import Availability
from satenlace.link.report.carrier import CarrierLines, bit_rate_words
from satenlace.link.report.hop import HopLines, fade_charts, pattern_charts
from satenlace.link.report.limits import LimitLines
from satenlace.link.report.sun_transits import SunTransits
from satenlace.link.report.total import Total
from satenlace.link.report.transponder import TransponderLines


class _OwnLink(HopLines):
    """The lines of a hop that is a link of its own."""

    esn0_db: Real | None = line("Es/N0", default=None)
    ebn0_db: Real | None = line("Eb/N0", default=None)
    mode: str | Array | None = line("Mode", default=None)
    bit_rate_bps: Real | None = line("Bit rate", default=None)
    ebn0_margin_db: Real | None = line("Margin by Eb/N0", default=None)
    esn0_margin_db: Real | None = line("Margin by Es/N0", default=None)
    cn_margin_db: Real | None = line("Margin by C/N", default=None)
    cn0_margin_db: Real | None = line("Margin by C/N0", default=None)
    margin_db: Real | None = line("Margin", default=None)
    carrier: CarrierLines | None = line("carrier", default=None)


class BudgetHop(LimitLines, _OwnLink):
    pass


class OneWayResult(TolerancedResult):
    """The lines of one direction."""

    carrier: CarrierLines | None = line("Carrier", lazy=True)
    uplink: BudgetHop | None = line("Uplink", lazy=True)
    transponder: TransponderLines | None = line("Transponder")
    downlink: BudgetHop | None = line("Downlink", lazy=True)
    clear_sky: Total | None = line("Total in a clear sky")
    total: Total = line("Total")
    availability: Availability | None = line("Availability", default=None, costly=True)
    sun_transits: SunTransits | None = line("Sun transits", default=None, costly=True)
    tolerance: Tolerance | None = line("Tolerances", default=None)
    _required_margin_db: Real | None = hidden()
    _links: Mapping[str, OneWayResult] | None = hidden(default=None)  # where they are separate
    _direction: str = hidden(default="")  # "forward" or "return", where there are both

    _headlines = (
        "total.bit_rate_bps",
        "total.mode",
        "total.margin_db",
        "return_link.total.margin_db",
        "tolerance.mean_less_3_sigma_db",
        "uplink.margin_db",
        "downlink.margin_db",
        "total.cn0_dbhz",
        "total.cn_db",
        "total.ebn0_db",
    )

    def _required_db(self, path: str) -> Real:
        top = path.partition(".")[0]
        links = self._links or {}
        if top in links:
            return links[top]._required_db(path)
        judged = [
            (total.margin_db, link._required_db(path))
            for link in links.values()
            for total in [(top == "clear_sky" and link.clear_sky) or link.total]
            if total.margin_db is not None
        ]
        if judged:
            return required_of_lesser_db(judged)
        return 0.0 if self._required_margin_db is None else self._required_margin_db

    def _nominal_verdict(self) -> Verdict:
        links = (self._links or {"link": self}).items()
        parts = [link._verdict_on(f"{self._direction} {name}".strip()) for name, link in links]
        parts += [Verdict(self.availability._words())] if self.availability else []
        parts += [Verdict(self.sun_transits._words())] if self.sun_transits else []
        parts += [Verdict(words, False) for words in self.uplink._breaches()] if self.uplink else []
        return _joined(parts)

    def _remarks(self) -> str:
        total = self.total
        faded = "both hops" if total.faded_hop == "both" else f"the {total.faded_hop}"
        after = f", with {faded} faded." if total.faded_hop else "."
        if len(total.noise_share_percent or ()) > 1:
            after += f" The dominant noise source is {_words(str(total.limited_by))}."
        if total.hops:
            after += " The uplink and the downlink add as hops in tandem, with no decoding between."
        return after

    def _verdict_on(self, what: str) -> Verdict:
        total, wanted_db = self.total, self._required_margin_db
        over = self.downlink._breaches() if self.downlink else []
        after = " ".join([self._remarks(), *over])
        if total.margin_db is None:
            power_dbw = known(self.downlink or self.uplink).received_power_dbw
            got = (
                f"received power is {power_dbw:.2f} dBW"
                if total.cn0_dbhz is None
                else f"C/N0 is {total.cn0_dbhz:.2f} dBHz"
            )
            start = got[0].upper() + got[1:] if what == "link" else f"The {what}'s {got}"
            return Verdict(
                f"{start}{after} With no requirement, there is no margin.", False if over else None
            )
        enough = keeps(total.margin_db, wanted_db or 0)
        text = f"The {what} {'closes' if enough else 'does not close'}: the margin is"
        if total.mode:
            rate = bit_rate_words(float(known(total.bit_rate_bps)))
            text = f"The {what} carries {rate} in {total.mode}: the margin is"
        elif total.bit_rate_bps is not None:
            text = f"No mode of the {what} meets the required margin: the most robust has"
        text += f" {total.margin_db:z.2f} dB"
        if wanted_db is not None:
            text += f", {'against' if enough else 'short of'} the {wanted_db:g} dB required"
        return Verdict(text + after, bool(enough) and not over)

    def _nominal_figures(self) -> Sequence[Figure]:
        names: list[str] = []
        series = []
        for name, hop in (("uplink", self.uplink), ("downlink", self.downlink)):
            if hop:
                places, levels = zip(*_levels(hop), strict=True)
                series.append(Series(name, range(len(names), len(names) + len(places)), levels))
                names += places
        shares = [
            (_words(name), float(x)) for name, x in (self.total.noise_share_percent or {}).items()
        ]
        figures: list[Figure] = [
            Chart("Carrier level along the link", "", "dBW", series, x_names=names)
        ]
        figures += self.availability._curves if self.availability else ()
        figures += self.sun_transits._charts() if self.sun_transits else ()
        figures += self.uplink._limit_charts() if self.uplink else ()
        figures += pattern_charts(self.uplink, self.downlink)
        figures += fade_charts(self.uplink, self.downlink)
        if (down := self.downlink) and down.ground_flux and down.ground_flux.compliant is not None:
            figures += down._limit_charts()
        if len(shares) > 1:
            return [*figures, Bars("Noise contributions", "Share of all noise (%)", shares)]
        hop = known(self.downlink or self.uplink)
        losses = [(name, float(db)) for name, db in _lesser_losses(hop) if db]
        return (
            [*figures, Bars("Losses other than free-space loss", "dB", losses)]
            if len(losses) > 1
            else figures
        )


class BudgetResult(OneWayResult):
    return_link: OneWayResult | None = line("Return link", default=None)

    def _with_return(self, back: BudgetResult) -> BudgetResult:
        own = {name: x for name, x in vars(back).items() if name != "return_link"}
        one_way = OneWayResult(**own)._with(warnings=(), _direction="return")
        warnings = (*self.warnings, *back.warnings)
        return self._with(return_link=one_way, warnings=warnings, _direction="forward")

    def _required_db(self, path: str) -> Real:
        top, _, rest = path.partition(".")
        if self.return_link and top == "return_link":
            return self.return_link._required_db(rest)
        return super()._required_db(path)

    def _verdict(self) -> Verdict:
        forward = super()._verdict()
        back = self.return_link
        return _joined([forward, back._verdict()]) if back else forward

    def _figures(self) -> Sequence[Figure]:
        back = self.return_link._figures() if self.return_link else ()
        return [*super()._figures(), *(x._replace(title=f"Return link: {x.title}") for x in back)]


def _joined(parts: Sequence[Verdict]) -> Verdict:
    judged = [part.passed for part in parts if part.passed is not None]
    return Verdict(" ".join(part.text for part in parts), all(judged) if judged else None)


def _words(name: str) -> str:
    return name.replace("_", " ")


def _levels(hop: BudgetHop) -> Iterator[tuple[str, float]]:
    def after(loss_db: Real | None) -> Real | None:
        return None if hop.eirp_dbw is None or loss_db is None else hop.eirp_dbw - loss_db

    for name, level in (
        ("transmitter", hop.transmit_power_dbw),
        ("EIRP", hop.eirp_dbw),
        ("free space", after(hop.free_space_loss_db)),
        ("other losses", after(hop.path_loss_db)),
        ("receiver", hop.received_power_dbw),
    ):
        if level is not None:
            yield name, float(level)


def _lesser_losses(hop: BudgetHop) -> list[tuple[str, Real]]:
    names = ["transmit_feed_loss_db", *hop._losses[1:], "atmosphere_db", "receive_feed_loss_db"]
    each = {
        lines(hop)[name].label.lower().removesuffix(" loss"): getattr(hop, name) for name in names
    }
    return [*each.items(), *(hop.losses_db or {}).items(), *(hop.receive_losses_db or {}).items()]
