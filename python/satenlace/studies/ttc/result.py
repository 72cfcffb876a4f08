"""The results of the TT&C study."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from satenlace.core.arrays import Real
from satenlace.core.figure import Figure
from satenlace.core.result import Record, Verdict, hidden, line
from satenlace.core.tolerance import Tolerance, TolerancedResult
from satenlace.link.report.availability import Availability
from satenlace.link.report.hop import HopLines, fade_charts, pattern_charts
from satenlace.link.report.limits import FluxLines, LimitLines
from satenlace.link.report.total import Total


class Component(Record):
    """The residual carrier or one signal. A component with no power has no decibels."""

    index_rad: Real | None = line("Modulation index", digits=4)
    index_deg: Real | None = line("Modulation index", digits=1)
    fraction_db: Real | None = line("Share of total power")
    harmonics_loss_db: Real | None = line(
        "Harmonic loss", "already in the share; all_harmonics recovers it", default=None
    )
    tolerance_loss_db: Real | None = line("Worst-case tolerance loss")
    required_sn0_dbhz: Real | None = line("Required S/N0")
    nominal_pn0_dbhz: Real | None = line("Required P/N0")
    nominal_margin_db: Real | None = line("Nominal margin", default=None)
    margin_db: Real | None = line("Worst-case margin")
    worst_corner: str | None = line("Worst tolerance corner")


class _SplitLines(HopLines):
    rss_rad: Real = line("RSS modulation index", digits=4)
    binding: str | None = line("Constraint that sets the indices")
    noise_index_rad: Real | None = line("Modulation index of the turnaround noise", digits=4)
    noise_loss_db: Real | None = line("Loss from turnaround noise")
    feedthrough_loss_db: Real | None = line("Feedthrough loss (command and noise)")
    noise_percent: Real | None = line("Power in noise sidebands")
    other_sidebands_percent: Real = line("Power in other sidebands")
    noise_condition_pn0_dbhz: Real | None = line(
        "P/N0 required to limit turnaround noise", "nominal"
    )
    nominal_pn0_dbhz: Real | None = line("Required P/N0, nominal")
    required_pn0_dbhz: Real | None = line("Required P/N0, worst case")
    limited_by: str | None = line("Requirement set by")
    required_eirp_dbw: Real | None = line(
        "Required EIRP", "worst case, with the required margin", default=None
    )
    required_power_w: Real | None = line("Required transmitter power", digits=4, default=None)
    pn0_dbhz: Real | None = line("Available P/N0", default=None)
    nominal_margin_db: Real | None = line("Nominal margin", "at the nominal indices", default=None)
    margin_db: Real | None = line("Margin", "in the worst case", default=None)
    carrier: Component = line("residual carrier")
    signals: Mapping[str, Component] = line("signals")


class LinkLines(LimitLines, _SplitLines):
    ground_flux: FluxLines | None = line(
        "power flux density at the ground, in the worst mode", default=None
    )


class ModeRow(Record):
    signals: tuple[str, ...] = line("Active signals")
    downlink_carrier_db: Real | None = line("Downlink carrier")
    downlink_indices_rad: Mapping[str, Real] = line("Downlink indices", digits=3)
    uplink_required_pn0_dbhz: Real | None = line("Required uplink P/N0")
    downlink_required_pn0_dbhz: Real | None = line("Required downlink P/N0")


class RangingLines(Record):
    unambiguous_range_km: float | None = line(
        "Unambiguous range", "c / (2 × the tones' common divisor)", digits=1
    )
    major_tone_sn0_dbhz: Real | None = line("Major tone S/N0, downlink", "nominal")
    uplink_tone_sn0_dbhz: Real | None = line("Major tone S/N0, uplink", "nominal")
    two_way_sn0_dbhz: Real | None = line("Major tone S/N0, two-way")
    precision_m: Real | None = line("Range precision", "one sigma, thermal noise", digits=3)
    uplink_doppler_hz: Real | None = line("Uplink Doppler", digits=1)
    downlink_doppler_hz: Real | None = line("Downlink Doppler, one-way", digits=1)
    two_way_doppler_hz: Real | None = line("Downlink Doppler, coherent", digits=1)


class TtcResult(TolerancedResult):
    uplink: LinkLines | None = line("Uplink")
    downlink: LinkLines | None = line("Downlink")
    modes: Mapping[str, ModeRow] = line("Other modes, in the worst case")
    ranging: RangingLines | None = line("Ranging")
    clear_sky: Total | None = line("In a clear sky", default=None)
    availability: Availability | None = line("Availability", default=None, costly=True)
    tolerance: Tolerance | None = line("Tolerances", default=None)
    _drawings: Callable[[], Sequence[Figure]] = hidden()
    _short: bool = hidden()  # of a required margin
    _wanted_db: Mapping[str, Real] | None = hidden(default=None)  # of each part that has a margin

    _headlines = (
        "downlink.margin_db",
        "uplink.margin_db",
        "downlink.required_pn0_dbhz",
        "uplink.required_pn0_dbhz",
        "downlink.carrier.fraction_db",
        "uplink.carrier.fraction_db",
    )

    def _required_db(self, path: str) -> Real:
        return (self._wanted_db or {}).get(path.partition(".")[0], 0.0)

    def _nominal_verdict(self) -> Verdict:
        said, judged, over = [], False, []
        for name, link in (("uplink", self.uplink), ("downlink", self.downlink)):
            if link is None:
                continue
            if link.margin_db is not None:
                said.append(f"The {name}'s margin is {link.margin_db:z.2f} dB in the worst case.")
                judged = True
            elif link.required_pn0_dbhz is not None:
                eirp_dbw = link.required_eirp_dbw
                eirp = "" if eirp_dbw is None else f", or an EIRP of {eirp_dbw:.2f} dBW"
                said.append(f"The {name} needs {link.required_pn0_dbhz:.2f} dBHz{eirp}.")
            elif link.carrier.fraction_db is None:
                said.append(f"The {name}'s carrier is suppressed.")
            else:
                down_db = -link.carrier.fraction_db
                said.append(f"The {name}'s carrier is {down_db:.2f} dB below the total power.")
            over += link._breaches()
        if self._short:
            said.append("That is short of the required margin.")
        if self.availability:
            said.append(self.availability._words())
        said += over
        return Verdict(" ".join(said), not (self._short or over) if judged or over else None)

    def _nominal_figures(self) -> Sequence[Figure]:
        year = self.availability._curves if self.availability else ()
        return [
            *self._drawings(),
            *year,
            *pattern_charts(self.uplink, self.downlink),
            *fade_charts(self.uplink, self.downlink),
        ]
