"""The lines that every study shows for a hop."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from satenlace.core.arrays import Array, Real
from satenlace.core.figure import Chart, Mark, Series
from satenlace.core.result import Record, filled, hidden, line
from satenlace.core.symbolic import first_value, has_value, opaque
from satenlace.link.keys.path import OPTICAL_HZ
from satenlace.link.model.beam import Shape
from satenlace.link.model.hop import Hop
from satenlace.link.model.limits import Limits
from satenlace.link.model.link import Case, Link
from satenlace.link.model.radio_noise import QUIET
from satenlace.link.report.diversity import diversity_charts
from satenlace.link.report.limits import NeighborRow, flux_lines, off_axis_lines
from satenlace.rf.atmosphere import SlantPath
from satenlace.rf.decibels import to_db
from satenlace.rf.propagation import band_letter

DEEPEST_DRAWN_DB = 70
NO_LIMITS = Limits()
H = TypeVar("H", bound="HopLines")


class FadeLines(Record):
    availability_percent: Real | None = line("Availability", "by ITU-R P.618", digits=3)
    rain_db: Real = line("Rain")
    cloud_db: Real | None = line("Cloud")
    gas_db: Real = line("Gas")
    scintillation_db: Real | None = line("Scintillation")
    total_db: Real = line("Total", "gas + √((rain + cloud)² + scintillation²)")
    clear_sky_db: Real = line("Clear-sky gaseous attenuation")
    sky_noise_rise_k: Real | None = line("Rise in sky noise")
    xpd_db: Real | None = line("Cross-polar discrimination", "in this rain", default=None)
    edition: Real | None = line("Edition of ITU-R P.618", default=None, digits=0)
    diversity_distance_km: Real | None = line("Distance between the stations", default=None)
    diversity_gain_db: Real | None = line(
        "Diversity gain", "single-site − joint rain attenuation", default=None
    )
    _path: SlantPath | None = hidden(default=None)


class IonosphereLines(Record):
    faraday_rotation_deg: Real | None = line("Faraday rotation", "maximum")
    group_delay_ns: Real | None = line("Group delay")
    scintillation_db: Real | None = line("Scintillation", "27.5 S4^1.26 / √2")


class HopLines(Record):
    """A hop line by line, from the transmitter to the receiver. Studies add their own lines."""

    frequency_mhz: Real | None = line("Frequency", default=None)
    band: str | Array | None = line("Band", default=None)
    altitude_km: Real | None = line("Altitude", default=None, digits=1)
    elevation_deg: Real | None = line("Elevation", default=None)
    # No margin rests on it, and a row for it would move the released rows of the tolerances.
    apparent_elevation_deg: Real | None = line(
        "Apparent elevation", "with refraction, by ITU-R P.834", default=None, tabulated=False
    )
    azimuth_deg: Real | None = line("Azimuth", "from true north", default=None)
    nadir_angle_deg: Real | None = line("Angle off nadir", "at the satellite", default=None)
    off_aim_deg: Real | None = line("Angle off the beam centre", default=None, digits=3)
    distance_km: Real | None = line("Distance", default=None, digits=1)
    max_doppler_khz: Real | None = line(
        "Maximum Doppler shift", "± at the horizon", default=None, digits=2
    )
    transmit_power_dbw: Real | None = line("Transmitter power", default=None)
    transmit_mismatch_loss_db: Real | None = line(
        "Transmit mismatch loss", "a part of the feed loss", default=None
    )
    transmit_feed_loss_db: Real | None = line("Transmit feed loss", default=None)
    transmit_gain_dbi: Real | None = line("Transmit antenna gain", default=None)
    transmit_efficiency: Real | None = line("Transmit dish efficiency", default=None, digits=3)
    transmit_beamwidth_deg: Real | None = line("Transmit beamwidth", default=None, digits=3)
    power_control_db: Real | None = line(
        "Uplink power control boost", "included in the power and the EIRP", default=None
    )
    amplifier_power_w: Real | None = line("Transmit power at full power control", default=None)
    hpa_rating_w: Real | None = line(
        "Required HPA rating", "all carriers, with output back-off", default=None
    )
    greatest_eirp_dbw: Real | None = line("EIRP at full power control", default=None)
    eirp_dbw: Real | None = line("EIRP", default=None)
    transmit_pointing_loss_db: Real | None = line("Transmit pointing loss", default=None)
    free_space_loss_db: Real | None = line("Free-space loss", "20 log(4π d / λ)", default=None)
    losses_db: Mapping[str, Real] | None = line("Loss", default=None)
    atmosphere_db: Real | None = line("Atmosphere", default=None)
    ionosphere_db: Real | None = line("Ionospheric scintillation", default=None)
    polarization_loss_db: Real | None = line("Polarisation loss", default=None)
    receive_pointing_loss_db: Real | None = line("Receive pointing loss", default=None)
    path_loss_db: Real | None = line("Path loss", "from EIRP to receive antenna", default=None)
    receive_gain_dbi: Real | None = line("Receive antenna gain", default=None)
    receive_efficiency: Real | None = line("Receive dish efficiency", default=None, digits=3)
    receive_beamwidth_deg: Real | None = line("Receive beamwidth", default=None, digits=3)
    receive_mismatch_loss_db: Real | None = line(
        "Receive mismatch loss", "a part of the feed loss", default=None
    )
    receive_feed_loss_db: Real | None = line("Receive feed loss", default=None)
    galactic_noise_k: Real | None = line("Galactic noise", "at the antenna", default=None, digits=1)
    man_made_noise_k: Real | None = line("Man-made noise", "at the antenna", default=None, digits=1)
    system_noise_k: Real | None = line(
        "System noise", "after the feed, at the LNA's input", default=None, digits=1
    )
    gt_dbk: Real | None = line("G/T", default=None)
    receive_losses_db: Mapping[str, Real] | None = line("Receiver loss", default=None)
    sensitivity_dbw: Real | None = line("Sensitivity", default=None)
    sensitivity_rise_db: Real | None = line(
        "Receiver desensitisation", "10 log(1 + I/N)", default=None
    )
    sensitivity_margin_db: Real | None = line(
        "Margin over the sensitivity", "received power − sensitivity", default=None
    )
    fade: FadeLines | None = line("weather", default=None)
    ionosphere: IonosphereLines | None = line("ionosphere", default=None)
    flux_dbw_m2: Real | None = line(
        "Flux density at the receiver", "after every loss", default=None
    )
    received_power_dbw: Real | None = line("Received power", "after the feed", default=None)
    cn0_dbhz: Real | None = line("C/N0", "EIRP − path loss + G/T + 228.60", default=None)
    cn_db: Real | None = line("C/N", "C/N0 − 10 log bandwidth", default=None)
    ci0_dbhz: Real | None = line("C/I0", "all interferers together", default=None)
    ci_db: Real | None = line("C/I", "all interferers together", default=None)
    total_cn_db: Real | None = line(
        "C/(N+I) of this hop", "with interference, and on the uplink C/IM", default=None
    )
    _shapes: tuple[Shape, ...] = hidden(default=())
    _losses: tuple[str, ...] = hidden(default=())  # the lines of the model's list


def pattern_charts(*hops: HopLines | None) -> list[Chart]:
    return [_pattern_chart(shape) for hop in hops if hop for shape in hop._shapes]


def fade_charts(uplink: HopLines | None, downlink: HopLines | None) -> list[Chart]:
    fades = {"Uplink": uplink and uplink.fade, "Downlink": downlink and downlink.fade}
    return [
        chart
        for name, fade in fades.items()
        if fade and fade.availability_percent is not None
        for chart in diversity_charts(name, fade._path, fade.availability_percent)
    ]


def _pattern_chart(shape: Shape) -> Chart:
    pattern, here_dbi = shape.pattern, shape.read_dbi
    floor_dbi = min(pattern.peak_dbi - DEEPEST_DRAWN_DB, float(np.min(here_dbi)))
    series = [Series("gain", pattern.angles_deg, np.maximum(pattern.gains_dbi, floor_dbi))]
    if (pattern.greatest_dbi > pattern.gains_dbi).any():
        best_dbi = np.maximum(pattern.greatest_dbi, floor_dbi)
        series.append(Series("best cut", pattern.angles_deg, best_dbi, "dashed"))
    marks = (
        [] if np.ndim(here_dbi) else [Mark("this link", float(shape.angle_deg), float(here_dbi))]
    )
    title = pattern.name.replace(".", " ").capitalize()
    return Chart(title, "Angle off boresight (°)", "Gain (dBi)", series, marks)


def hop_lines(
    kind: type[H], link: Link, case: Case, name: str, limits: Limits = NO_LIMITS, **own: Any
) -> H:
    """A study's kind of record, with its `own` lines beside the usual ones, or over them."""
    hop, levels = link.hops[name], case.levels[name]
    band_dbhz = to_db(link.radio.of_spectrum(case.choice.mode_number, lambda x: x.bandwidth_hz))
    seen, sent, received = hop.geometry, hop.sending.beam, hop.receiving.beam
    aboard = received if name == "uplink" else sent
    eirp_dbw = levels.eirp_dbw
    boost_db = hop.boost_db(levels.faded)
    most_dbw = eirp_dbw - boost_db + hop.power_control_db
    shows_ci0 = hop.typed.ci0_dbhz or hop.typed.ebi0_db or not has_value(band_dbhz)
    shapes = tuple(filter(None, (sent.shape, received.shape)))
    usual: dict[str, Any] = {loss.line: loss.db for loss in hop.losses if not loss.entry}
    usual |= {"_losses": tuple(usual), "neighbors": None}
    if hop.ionosphere:
        usual["ionosphere"] = filled(IonosphereLines, hop.ionosphere)
    if hop.receiving.heard is not QUIET:
        usual |= hop.receiving.heard._asdict()
    if hop.neighbors:
        pairs = zip(hop.neighbors, levels.neighbors_dbhz, strict=True)
        usual["neighbors"] = tuple(filled(NeighborRow, x, ci_db=db - band_dbhz) for x, db in pairs)
    usual |= {
        "frequency_mhz": hop.frequency_mhz,
        "band": opaque("the table of bands", _band, hop.frequency_hz),
        "altitude_km": seen.altitude_m / 1e3,
        "elevation_deg": seen.elevation_deg,
        "apparent_elevation_deg": seen.apparent_elevation_deg(hop.frequency_hz),
        "azimuth_deg": seen.azimuth_deg,
        "nadir_angle_deg": aboard.nadir_angle_deg,
        "off_aim_deg": aboard.off_aim_deg,
        "distance_km": seen.distance_m / 1e3,
        "max_doppler_khz": seen.max_doppler_hz(hop.frequency_hz) / 1e3,
        "transmit_power_dbw": eirp_dbw - sent.net_gain_db,
        "transmit_feed_loss_db": _only_if_known(sent.gain_dbi, sent.feed_loss_db),
        "transmit_gain_dbi": sent.gain_dbi,
        "transmit_efficiency": sent.efficiency,
        "transmit_beamwidth_deg": sent.beamwidth_deg,
        "power_control_db": _only_if_known(most_dbw, boost_db),
        "amplifier_power_w": hop.sending.power_w(most_dbw),
        "hpa_rating_w": hop.sending.hpa_rating_w(
            eirp_dbw - boost_db, first_value(hop.power_control_db, 0.0)
        ),
        "transmit_mismatch_loss_db": sent.mismatch_db,
        "receive_mismatch_loss_db": received.mismatch_db,
        "receive_losses_db": hop.receiving.losses_db,
        "greatest_eirp_dbw": most_dbw,
        "eirp_dbw": eirp_dbw,
        "losses_db": {loss.entry: loss.db for loss in hop.losses if loss.entry},
        "atmosphere_db": levels.atmosphere_db,
        "path_loss_db": levels.path_loss_db,
        "receive_gain_dbi": received.gain_dbi,
        "receive_efficiency": received.efficiency,
        "receive_beamwidth_deg": received.beamwidth_deg,
        "receive_feed_loss_db": _only_if_known(received.gain_dbi, received.feed_loss_db),
        "system_noise_k": levels.system_noise_k,
        "gt_dbk": levels.gt_dbk,
        "sensitivity_dbw": hop.receiving.sensitivity_dbw,
        "sensitivity_rise_db": levels.sensitivity_rise_db,
        "sensitivity_margin_db": levels.sensitivity_margin_db,
        "fade": _fade_lines(hop) if hop.fades else None,
        "flux_dbw_m2": first_value(
            levels.flux_dbw_m2, hop.flux_dbw_m2(eirp_dbw, levels.path_loss_db)
        ),
        "received_power_dbw": levels.received_power_dbw,
        "cn0_dbhz": levels.cn0_dbhz,
        "cn_db": levels.cn0_dbhz - band_dbhz,
        "ci0_dbhz": levels.ci0_dbhz if shows_ci0 else None,
        "ci_db": levels.ci0_dbhz - band_dbhz,
        "total_cn_db": case.of_hop_dbhz(name) - band_dbhz,
        "off_axis": limits.off_axis and off_axis_lines(limits.off_axis),
        "ground_flux": limits.ground_flux and flux_lines(limits.ground_flux),
        "_shapes": shapes,
    }
    usual |= own
    return kind._of(usual)


def _band(frequency_hz: Real) -> str | Array | None:
    """Light has none."""
    letter = band_letter(frequency_hz)
    if isinstance(letter, str):
        return None if frequency_hz > OPTICAL_HZ else letter
    letter[frequency_hz > OPTICAL_HZ] = None
    return letter


def _only_if_known(other: Real, value: Real) -> Real:
    """A line that has a meaning only where another has a value."""
    return value if has_value(other) else other


def _fade_lines(hop: Hop) -> FadeLines:
    fade, percent = hop.weather.fade, hop.weather.availability_percent
    return filled(
        FadeLines,
        fade,
        availability_percent=percent,
        cloud_db=_only_if_known(percent, fade.cloud_db),
        scintillation_db=_only_if_known(percent, fade.scintillation_db),
        clear_sky_db=fade.clear_gas_db,
        sky_noise_rise_k=hop.sky_noise_rise_k(),
        xpd_db=hop.weather.xpd_db,
        edition=hop.weather.edition,
        diversity_distance_km=hop.weather.diversity_distance_km,
        diversity_gain_db=hop.weather.diversity_gain_db,
        _path=hop.weather.path,
    )
