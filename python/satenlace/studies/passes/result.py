"""The results of the passes study."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from satenlace.core.arrays import Array, Real
from satenlace.core.figure import Figure
from satenlace.core.result import Record, Verdict, hidden, line
from satenlace.core.rows import Rows
from satenlace.core.tolerance import TolerancedResult, VolumeRange
from satenlace.core.verdicts import keeps
from satenlace.link.report.carrier import CarrierLines
from satenlace.link.report.hop import HopLines, pattern_charts
from satenlace.link.report.limits import FluxLines, LimitLines
from satenlace.link.report.orbit import OrbitLines


class _BestLines(HopLines):
    cn0_dbhz: Real | None = line("C/N0", "including interference")
    cn_db: Real | None = line("C/N", "thermal noise only", default=None)
    mode: str | Array | None = line("Mode")
    ebn0_margin_db: Real | None = line("Margin by Eb/N0", default=None)
    esn0_margin_db: Real | None = line("Margin by Es/N0", default=None)
    cn_margin_db: Real | None = line("Margin by C/N", default=None)
    cn0_margin_db: Real | None = line("Margin by C/N0", default=None)
    margin_db: Real | None = line("Margin")
    pass_number: int = line("Pass number", "counted from 0")


class BestHop(LimitLines, _BestLines):
    ground_flux: FluxLines | None = line(
        "power flux density at the ground, from the lowest altitude"
    )


class PassRow(Record):
    station: str = line("Station")
    rise_utc: str = line("AOS")
    set_utc: str = line("LOS", minor=True)
    rise_s: float = line("Elapsed time at AOS", minor=True)
    duration_s: float = line("Duration", digits=0)
    max_elevation_deg: float | None = line("Maximum elevation", digits=1)
    rise_azimuth_deg: float | None = line("AOS azimuth", digits=0)
    peak_azimuth_deg: float | None = line("Azimuth at maximum elevation", minor=True)
    set_azimuth_deg: float | None = line("LOS azimuth", digits=0)
    usable_s: float | None = line("Usable time", digits=0)
    volume_mbyte: float | None = line("Data volume")
    best_cn0_dbhz: float | None = line("Best C/N0", minor=True)
    best_margin_db: float | None = line("Best margin", digits=1)
    max_doppler_khz: float | None = line("Maximum Doppler", digits=1)
    max_doppler_rate_hz_s: float | None = line("Maximum Doppler rate", digits=0)
    satellite: str | None = line("Satellite", default=None)
    peak_utc: str | None = line("Time of maximum elevation", minor=True, default=None)
    max_distance_km: float | None = line("Maximum range", minor=True, default=None)
    max_range_rate_m_s: float | None = line("Maximum range rate", minor=True, default=None)


class ContactRow(Record):
    station: str = line("Station")
    antenna: int = line("Antenna", "counted from 0")
    satellite: str | None = line("Satellite")
    start_utc: str = line("Start")
    end_utc: str = line("End")
    start_s: float = line("Elapsed time", minor=True)
    duration_s: float = line("Duration", digits=0)
    volume_mbyte: float | None = line("Data volume")


class Instant(Record):
    utc: str = line("Time")
    time_s: float = line("Elapsed time", minor=True)
    elevation_deg: float | None = line("Elevation")
    azimuth_deg: float | None = line("Azimuth")
    nadir_angle_deg: float = line("Off nadir", minor=True)
    distance_km: float = line("Range", digits=1)
    doppler_khz: float | None = line("Doppler", digits=2)
    received_power_dbw: float | None = line("Received power", minor=True)
    cn0_dbhz: float | None = line("C/N0")
    margin_db: float | None = line("Margin")
    bit_rate_bps: float | None = line("Bit rate")
    mode: str | None = line("Mode")


class StationRow(Record):
    name: str = line("Station")
    passes: int = line("Passes")
    daily_contact_s: float = line("Daily contact time", digits=0)
    daily_volume_mbyte: float | None = line("Daily data volume")
    coverage_percent: float | None = line("Coverage", digits=2, default=None)
    mean_in_view: float | None = line("Mean satellites in view", digits=2, default=None)
    longest_gap_s: float | None = line("Longest gap", digits=0, default=None)
    handovers: int | None = line("Handovers", default=None)


class SatelliteRow(Record):
    name: str = line("Satellite")
    passes: int = line("Passes")
    daily_contact_s: float = line("Daily contact time", digits=0)
    longest_gap_s: float = line("Longest gap", digits=0)
    daily_volume_mbyte: float | None = line("Daily data volume")
    delivered_gbyte: float | None = line("Data delivered", minor=True, default=None)
    lost_gbyte: float | None = line("Data lost", default=None)
    peak_fill_gbyte: float | None = line("Peak storage used", default=None)
    max_age_s: float | None = line("Maximum latency", minor=True, default=None)


class StorageLines(Record):
    produced_gbyte: float = line("Data produced", "over the whole span")
    delivered_gbyte: float = line("Data delivered")
    lost_gbyte: float = line("Data lost", "storage overflow")
    left_gbyte: float = line("Data left on board", "at the end")
    peak_fill_gbyte: float = line("Peak storage used", "on any one satellite")
    max_age_s: float | None = line("Maximum latency", "from production to delivery", digits=0)
    mean_age_s: float | None = line("Mean latency", "weighted by data volume", digits=0)

    def _words(self) -> str:
        made, lost, peak = (
            _volume(1e3 * x) for x in (self.produced_gbyte, self.lost_gbyte, self.peak_fill_gbyte)
        )
        text = f"No data is lost on board, and the peak storage used is {peak}"
        if self.lost_gbyte:
            text = f"Of the {made} produced, {lost} is lost to storage overflow"
        age = (
            ""
            if self.max_age_s is None
            else f", and the maximum latency is {_time(self.max_age_s)}"
        )
        return f"{text}{age}."


class PlaceRow(Record):
    latitude_deg: float = line("Latitude")
    longitude_deg: float = line("Longitude")
    coverage_percent: float = line("Coverage")
    longest_gap_s: float = line("Longest gap", digits=0)
    mean_in_view: float = line("Mean satellites in view", digits=2)


class BandRow(Record):
    south_deg: float = line("Southern edge", digits=1)
    north_deg: float = line("Northern edge", digits=1)
    mean_coverage_percent: float = line("Mean coverage")
    least_coverage_percent: float = line("Minimum coverage")
    mean_in_view: float = line("Mean satellites in view", digits=2)
    longest_gap_s: float = line("Longest gap", digits=0)


class MapLines(Record):
    start: str = line("Start")
    span_days: float = line("Time span")
    mean_coverage_percent: float = line("Mean coverage", "of the time, weighted by area")
    least_coverage_percent: float = line("Minimum coverage", "of the time, at the worst place")
    always_covered_percent: float = line("Always covered", "of the map's area")
    never_covered_percent: float = line("Never covered", "of the map's area")
    mean_in_view: float = line("Mean satellites in view", digits=2)
    longest_gap_s: float = line("Longest gap", "at any place", digits=0)
    gap_latitude_deg: float | None = line("Latitude of the longest gap")
    gap_longitude_deg: float | None = line("Longitude of the longest gap")

    def _words(self) -> str:
        if not self.mean_coverage_percent:
            return "No place on the map ever sees a satellite."
        if not self.longest_gap_s:
            return "Every place on the map has a satellite in view at every time step."
        worst = f"the longest gap anywhere is {_time(self.longest_gap_s)}"
        if self.never_covered_percent:
            worst = f"{self.never_covered_percent:.3g} % of its area never sees one"
        share = f"{self.mean_coverage_percent:.2f} % of the time"
        return f"On average over the map a satellite is in view for {share}, and {worst}."


class Total(Record):
    start: str = line("Start")
    span_days: float = line("Time span")
    passes: int = line("Passes", "summed over the stations")
    daily_contact_s: float = line("Daily contact time", "with any station in view", digits=0)
    longest_gap_s: float = line("Longest gap", "with none in view", digits=0)
    daily_volume_mbyte: float | None = line(
        "Daily data volume", "to the fastest station, one at a time"
    )
    worst_day_volume_mbyte: float | None = line("Data volume on the worst day")
    mean_daily_volume_mbyte: float | None = line(
        "Mean daily data volume", "over a year's weather", default=None, costly=True
    )
    availability_percent: float | None = line(
        "Availability", "of the time in view, over a year", digits=3, default=None, costly=True
    )
    year_note: str | None = line("Note on the annual figures", default=None)
    max_distance_km: float | None = line("Maximum range", "in view", digits=1, default=None)
    max_range_rate_m_s: float | None = line(
        "Maximum range rate", "approaching or receding", digits=1, default=None
    )


class PassesResult(TolerancedResult):
    orbit: OrbitLines = line("Orbit")
    carrier: CarrierLines | None = line("Carrier", default=None)
    uplink: BestHop | None = line("Best-case uplink", default=None)
    downlink: BestHop | None = line("Best-case downlink", default=None)
    passes: Rows[PassRow] = line("Passes", bulk=True)
    schedule: Rows[ContactRow] | None = line("Schedule", bulk=True, default=None)
    series: Rows[Instant] | None = line("Time series of one pass", bulk=True)
    satellites: Rows[SatelliteRow] | None = line("By satellite", bulk=True, default=None)
    stations: tuple[StationRow, ...] = line("By station, each considered alone")
    total: Total | None = line("Total")
    storage: StorageLines | None = line("Storage", default=None)
    places: Rows[PlaceRow] | None = line("By grid cell", bulk=True, minor=True, default=None)
    latitudes: tuple[BandRow, ...] | None = line("By latitude", bulk=True, default=None)
    coverage_map: MapLines | None = line("Coverage map", default=None)
    tolerance: VolumeRange | None = line("Tolerances", default=None)
    _drawings: Callable[[], Sequence[Figure]] = hidden(default=tuple)
    _charts: tuple[Callable[[], Sequence[Figure]], ...] = hidden(default=())  # of optional parts

    _headlines = (
        "storage.delivered_gbyte",
        "storage.lost_gbyte",
        "storage.peak_fill_gbyte",
        "storage.max_age_s",
        "coverage_map.mean_coverage_percent",
        "coverage_map.longest_gap_s",
        "total.daily_volume_mbyte",
        "total.worst_day_volume_mbyte",
        "total.daily_contact_s",
        "total.longest_gap_s",
    )

    def _csv_table(self) -> str:
        asked = "series", "schedule", "places"
        return next((x for x in asked if getattr(self, x) is not None), "passes")

    def _nominal_verdict(self) -> Verdict:
        text, passed = self._stations_verdict(self.total) if self.total else ("", None)
        if self.storage:
            text = f"{text} {self.storage._words()}"
            passed = passed and not self.storage.lost_gbyte
        if self.coverage_map:
            text = f"{text} {self.coverage_map._words()}".lstrip()
            passed = passed if self.coverage_map.mean_coverage_percent else False
        return Verdict(text, passed)

    def _stations_verdict(self, total: Total) -> Verdict:
        if not total.passes:
            which = "a" if self.satellites else "the"
            return Verdict(f"No station ever sees {which} satellite.", False)
        text = self._volume_words(total) + self._year_words(total) + self._contact_words(total)
        volume = total.daily_volume_mbyte
        if faults := self._faults(carries_data=bool(volume)):
            return Verdict(" ".join([text, *faults]), False)
        return Verdict(text, None if volume is None else volume > 0)

    def _volume_words(self, total: Total) -> str:
        volume = total.daily_volume_mbyte
        if volume is None:
            return ""
        has_fade = total.availability_percent is not None
        weather = "With the design fade at every station, " if has_fade else ""
        if volume == 0:
            return f"{weather}{'no' if weather else 'No'} data gets through. "
        worst = total.worst_day_volume_mbyte
        day = "" if worst is None else f", and {_volume(worst)} on the worst day"
        way = "up" if self.uplink else "down"
        return f"{weather}{_volume(volume)} a day go {way}{day}. "

    def _contact_words(self, total: Total) -> str:
        gap = f"the longest gap is {_time(total.longest_gap_s)}"
        count = len(self.satellites or ())
        if count <= 1:
            return (
                f"{total.passes / total.span_days:.1f} passes a day give "
                f"{total.daily_contact_s / 60:.1f} minutes of contact, and {gap}."
            )
        if not total.longest_gap_s:
            gap = "there is no gap"
        return (
            f"Of {count} satellites, one or more is in view of a station for "
            f"{total.daily_contact_s / 864:.2f} % of the time, and {gap}."
        )

    def _faults(self, carries_data: bool) -> list[str]:
        hop = self.uplink or self.downlink
        if not hop:
            return []
        faults = list(hop._breaches())
        wanted_db = self._required_db("uplink" if self.uplink else "downlink")
        if hop.margin_db is not None and not carries_data and not keeps(hop.margin_db, wanted_db):
            short = f"short of the {wanted_db:g} dB required"
            faults.insert(0, f"The best-case margin is {hop.margin_db:z.2f} dB, {short}.")
        return faults

    def _year_words(self, total: Total) -> str:
        if total.availability_percent is None:
            return ""
        bound = "at least " if total.year_note else ""
        mean = total.mean_daily_volume_mbyte
        volume = "" if mean is None else f"the mean is {bound}{_volume(mean)} a day, and "
        share = f"{bound}{total.availability_percent:.2f} % of the time in view"
        return f"Over a year's weather {volume}the link closes for {share}. "

    def _nominal_figures(self) -> Sequence[Figure]:
        mask = self.uplink._limit_charts() if self.uplink else ()
        first = [figure for charts in self._charts for figure in charts()]
        return [*first, *self._drawings(), *mask, *pattern_charts(self.uplink, self.downlink)]


def _volume(mbyte: float) -> str:
    for unit, size in (("TB", 1e6), ("GB", 1e3), ("MB", 1)):
        if mbyte >= size:
            return f"{mbyte / size:.4g} {unit}"
    return f"{mbyte * 1e3:.4g} kB"


def _time(seconds: float) -> str:
    return f"{seconds / 3600:.1f} hours" if seconds >= 3600 else f"{seconds / 60:.1f} minutes"
