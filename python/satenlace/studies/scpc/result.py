"""The results of the SCPC study."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from satenlace.core.arrays import Real
from satenlace.core.figure import Chart, Figure, Mark
from satenlace.core.result import Record, Verdict, line
from satenlace.core.tolerance import Tolerance, TolerancedResult
from satenlace.link.report.availability import Availability
from satenlace.link.report.carrier import CarrierLines
from satenlace.link.report.hop import HopLines, fade_charts, pattern_charts
from satenlace.link.report.limits import FluxLines, LimitLines, NeighborRow, OffAxisLines
from satenlace.link.report.transponder import LeaseLines
from satenlace.studies.presenting import series_of
from satenlace.studies.scpc.stations import StationRow


class NetworkLines(Record):
    active_carriers: Real = line("Active carriers", "channels × activity")
    spacing_khz: float = line("Channel spacing")
    activity_gain_db: Real = line("Voice activation advantage in C/IM")
    mean_distance_km: Real = line("Mean distance", digits=1)
    requirement_basis: str = line("Source of the requirement")


class ScpcUplink(LimitLines, HopLines):
    flux_dbw_m2: Real = line("Flux density of this carrier")
    cn_db: Real = line("C/N")
    off_axis: OffAxisLines | None = line("off-axis EIRP density of the cheapest station")


class ScpcDownlink(LimitLines, HopLines):
    cn_db: Real = line("C/N with the required G/T", "after allowing for the other noise sources")
    neighbors: tuple[NeighborRow, ...] | None = line(
        "adjacent satellites, with the smallest dish allowed"
    )
    ground_flux: FluxLines | None = line("power flux density of one channel at the ground")


class _DriveLines(Record):
    input_backoff_db: float = line("Input back-off")
    backoff_chosen: bool = line("Back-off optimised")
    chosen_for: str | None = line("Optimised for")
    output_backoff_db: Real = line("Output back-off")
    noise_share_percent: Real = line("Output power taken by uplink noise")
    carrier_share_db: Real = line("This carrier's power share", "of carriers and noise")
    total_c_im_db: Real | None = line("Total C/IM")
    c_im_db: Real | None = line("C/IM of this carrier")
    c_im_basis: str = line("Source of the C/IM")


class ScpcTransponderLines(LeaseLines, _DriveLines):
    pass


class FmNoise(Record):
    tone_to_noise_db: Real = line("Tone to noise")
    noise_pw0p: Real = line("Equivalent noise", digits=0)
    max_noise_pw0p: float = line("Limit", digits=0)
    within_limit: bool = line("Within the limit")


class CurvePoint(Record):
    input_backoff_db: float = line("Input back-off", digits=1)
    required_eirp_dbw: float = line("EIRP")
    required_gt_dbk: float | None = line("G/T")


class ScpcResult(TolerancedResult):
    network: NetworkLines = line("Network")
    carrier: CarrierLines = line("Carrier")
    uplink: ScpcUplink = line("Uplink")
    transponder: ScpcTransponderLines = line("Transponder")
    downlink: ScpcDownlink = line("Downlink")
    fm: FmNoise | None = line("FM")
    curve: tuple[CurvePoint, ...] = line("Design against input back-off", bulk=True, costly=True)
    required_cn_db: Real = line("Required C/N", "with implementation loss and margin")
    required_eirp_dbw: Real = line(
        "Required EIRP per channel", "an equal share at the mean distance"
    )
    required_gt_dbk: Real = line("Required G/T", "in the fade, where the downlink has rain")
    required_clear_sky_gt_dbk: Real | None = line(
        "Required G/T in a clear sky",
        "as on a data sheet, with the cheapest station's noise",
        default=None,
    )
    ebn0_margin_db: Real | None = line("Margin by Eb/N0", default=None)
    esn0_margin_db: Real | None = line("Margin by Es/N0", default=None)
    cn_margin_db: Real | None = line("Margin by C/N", default=None)
    cn0_margin_db: Real | None = line("Margin by C/N0", default=None)
    margin_db: Real | None = line("Margin", "with that EIRP and G/T", default=None)
    min_diameter_m: float = line(
        "Smallest dish", "at maximum power, with the lowest-noise LNA", digits=2
    )
    currency: str = line("Currency")
    stations: tuple[StationRow, ...] = line("Stations within the limits", bulk=True)
    cheapest: StationRow | None = line("Cheapest station")
    availability: Availability | None = line("Availability", default=None, costly=True)
    tolerance: Tolerance | None = line("Tolerances", default=None)

    _headlines = ("required_gt_dbk", "required_eirp_dbw", "cheapest.diameter_m", "cheapest.cost")

    def _nominal_verdict(self) -> Verdict:
        text = (
            f"At {self.transponder.input_backoff_db:.1f} dB of input back-off, each station needs "
            f"{self.required_eirp_dbw:.2f} dBW per channel and {self.required_gt_dbk:.2f} dB/K"
        )
        clear = f" in the fade, which is {self.required_clear_sky_gt_dbk:.2f} dB/K in a clear sky"
        said = [f"{text}{clear if self.downlink.fade else ''}."]
        if (best := self.cheapest) is None:
            return Verdict(f"{said[0]} No station is within the limits.", False)
        said.append(
            f"The cheapest has a {best.diameter_m:.2f} m dish, {best.power_w:.3g} W per channel "
            f"and an LNA of at most {best.lna_k:.0f} K."
        )
        said += [self.availability._words()] if self.availability else []
        over = self.downlink._breaches()
        if self.uplink._breaches():
            over.insert(0, "It is over its off-axis mask. Raise terminal.min_diameter_m.")
        elif self.fm and not self.fm.within_limit:
            over.insert(0, f"Its FM noise of {self.fm.noise_pw0p:.0f} pW0p is over the limit.")
        return Verdict(" ".join(said + over), not over)

    def _nominal_figures(self) -> Sequence[Figure]:
        year = self.availability._curves if self.availability else ()
        masks = *self.uplink._limit_charts(), *self.downlink._limit_charts()
        return [
            *self._trade_charts(),
            *year,
            *masks,
            *pattern_charts(self.uplink, self.downlink),
            *fade_charts(self.uplink, self.downlink),
        ]

    def _trade_charts(self) -> Iterator[Chart]:
        if self.curve or not self.cheapest:
            axes = "Input back-off (dB)", "Required G/T (dB/K)"
            series = series_of(self.curve, "input_backoff_db", "required_gt_dbk")
            here = self.transponder.input_backoff_db, float(self.required_gt_dbk)
            yield Chart("G/T against back-off", *axes, [series], [Mark("this design", *here)])
        if best := self.cheapest:
            for title, label, name in (
                ("Transmit power against dish diameter", "Power per channel (W)", "power_w"),
                ("LNA noise against dish diameter", "LNA noise (K)", "lna_k"),
                ("Cost against dish diameter", self.currency, "cost"),
            ):
                series = series_of(self.stations, "diameter_m", name)
                mark = Mark("cheapest", best.diameter_m, getattr(best, name))
                yield Chart(
                    title, "Dish diameter (m)", label, [series], [mark], log_y=name != "cost"
                )
