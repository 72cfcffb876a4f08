"""Drawing figures with matplotlib, without touching its global settings, which threads share."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, CenteredNorm
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox

from satenlace.core.errors import InputError
from satenlace.core.figure import (
    Bars,
    Chart,
    Contours,
    Figure,
    Map,
    Series,
    Shading,
    Sky,
    Timeline,
    Tornado,
)
from satenlace.core.result import Result
from satenlace.core.verdicts import one_level_db, required_words
from satenlace.output import fonts, layout, maps
from satenlace.output.style import ALERT, COLOURS, EDGE, FAINT, INK, label
from satenlace.output.text import printable

SIZE_IN = (5.2, 3.5)
MARGIN_IN = 0.1
DPI = 150
MOST_CONTOUR_LINES = 300
MOST_STEMS = 4000
NINES = (80, 90, 95, 98, 99, 99.5, 99.7, 99.8, 99.9, 99.95, 99.98, 99.99, 99.995)
_RANDOM_NAME = re.compile(rb'(?<=["#])(?:[a-z]|image|Im_image|C\d+_\d+_)[0-9a-f]{10}(?=[")])')


def alone(figure: Figure, kind: str = "svg") -> bytes:
    canvas = Canvas(figsize=SIZE_IN, layout="constrained")
    _draw(canvas, (1, 1, 1), figure)
    return _saved(canvas, kind)


def font_warning(result: Result) -> str | None:
    """A warning, if the figures hold names that no installed font can draw."""
    texts = [layout.title(result), *(text for f in result._figures() for text in _texts(f))]
    lost = next((text for text in map(printable, texts) if fonts.drawable(text) != text), None)
    return lost and (
        f'No installed font has all the characters of "{lost}", so a picture shows boxes for them. '
        "Install a font for that script, such as one of the Noto family."
    )


def _texts(item: object) -> Iterator[str]:
    if isinstance(item, str):
        yield item
    elif isinstance(item, tuple | list):
        for part in item:
            yield from _texts(part)


def sheet(result: Result, kind: str) -> bytes:
    """All of a result's figures on one page."""
    figures = result._figures()
    if not figures:
        raise InputError(
            "This result has no figure to plot. A sweep has one when it varies one or two keys."
        )
    columns = min(len(figures), 2)
    rows = -(-len(figures) // columns)
    canvas = Canvas(figsize=(SIZE_IN[0] * columns, SIZE_IN[1] * rows + 0.4), layout="constrained")
    canvas.suptitle(label(layout.title(result), 45 * columns, 200), weight="bold", size=12)
    for index, figure in enumerate(figures, 1):
        _draw(canvas, (rows, columns, index), figure)
    return _saved(canvas, kind)


def _saved(canvas: Canvas, kind: str) -> bytes:
    for text in canvas.findobj(Text):
        text.set(color=INK, usetex=False, family=fonts.families(text.get_text()))
        text.set_parse_math(False)  # a name such as $x_$ is text
    buffer = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    edges = _laid_out(canvas)
    canvas.savefig(
        buffer, format=kind, dpi=DPI, metadata=undated, bbox_inches=edges, facecolor="white"
    )
    if kind != "svg":
        return buffer.getvalue()
    # matplotlib names an SVG's parts at random. Numbered, the same figure gives the same bytes.
    names: dict[bytes, int] = {}
    return _RANDOM_NAME.sub(
        lambda found: b"n%d" % names.setdefault(found[0], len(names)), buffer.getvalue()
    )


def _laid_out(canvas: Canvas) -> Bbox:
    """The edges of all that is on it. Left to `savefig`, this would take a whole drawing more."""
    canvas.set_dpi(DPI)
    renderer = FigureCanvasAgg(canvas).get_renderer()  # type: ignore[no-untyped-call]
    ConstrainedLayoutEngine().execute(canvas)
    canvas.set_layout_engine(None)
    return canvas.get_tightbbox(renderer).padded(MARGIN_IN)


def _style(axes: Axes) -> None:
    axes.set(facecolor="white", axisbelow=True)
    axes.grid(visible=True, color=FAINT, linewidth=0.6)
    axes.spines[["right", "top"]].set_visible(False)
    axes.spines[:].set_color(EDGE)
    axes.tick_params(labelsize=9, labelcolor=INK)
    axes.ticklabel_format(useOffset=False, useMathText=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_offset_text().set_fontsize(9)


def _draw(canvas: Canvas, place: tuple[int, int, int], figure: Figure) -> None:
    axes = canvas.add_subplot(*place, polar=isinstance(figure, Sky))
    axes.set_title(label(figure.title, 52, 150), loc="left", size=10.5, weight="bold")
    if isinstance(figure, Sky):
        maps.sky(axes, figure)
        return
    _style(axes)
    if isinstance(figure, Map):
        maps.world(axes, figure)
    elif isinstance(figure, Shading):
        maps.shading(axes, figure)
    elif isinstance(figure, Timeline):
        _timeline(axes, figure)
    elif isinstance(figure, Tornado):
        _tornado(axes, figure)
    elif isinstance(figure, Bars):
        _bars(axes, figure)
    else:
        axes.set_xlabel(label(figure.x_label, 70, 120), size=9)
        axes.set_ylabel(label(figure.y_label, 42, 120), size=9)
        if isinstance(figure, Contours):
            _contours(axes, figure)
        else:
            _chart(axes, figure)


def _named_rows(axes: Axes, names: list[str], x_label: str, **style: Any) -> None:
    axes.set_yticks(range(len(names)), names, **style)
    spare = 0.5 + max(4 - len(names), 0) / 2  # a few bars stay slim
    axes.set_ylim(len(names) - 1 + spare, -spare)
    axes.set_xlabel(label(x_label, 70, 120), size=9)
    axes.grid(axis="y", visible=False)


def _legend(axes: Axes, *entries: Any, columns: int, drop: float = -0.19) -> None:
    """Below the axes, where it never covers the data."""
    place: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, drop)}
    axes.legend(*entries, **place, ncols=columns, fontsize=8, frameon=False)


def _timeline(axes: Axes, figure: Timeline) -> None:
    for index, (_, bars) in enumerate(figure.rows):
        axes.broken_barh(bars.tolist(), (index - 0.3, 0.6), color=COLOURS[0], linewidth=0.4)
    _named_rows(axes, [label(name, 30, 22) for name, _ in figure.rows], figure.x_label)
    axes.set_xlim(0, figure.end)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.2, 2, 3, 6, 10]))


def _tornado(axes: Axes, figure: Tornado) -> None:
    names, adverse, favourable = zip(*figure.bars, strict=True)
    axes.barh(range(len(names)), adverse, color=COLOURS[5], height=0.6, label="adverse")
    axes.barh(range(len(names)), favourable, color=COLOURS[0], height=0.6, label="favourable")
    # The end of a key tells more than its start.
    shown = [name if len(name) <= 38 else "…" + name[-37:] for name in names]
    _named_rows(axes, [label(name, 40) for name in shown], figure.axis_label, size=7.5)
    axes.axvline(0, color=INK, linewidth=0.8)
    _legend(axes, columns=2)


def _bars(axes: Axes, figure: Bars) -> None:
    names, values = zip(*figure.bars, strict=True)
    bars = axes.barh(range(len(values)), values, color=COLOURS[0], height=0.6)
    _named_rows(axes, [label(name, 22) for name in names], figure.axis_label)
    axes.bar_label(bars, [f"{value:.3g}" for value in values], padding=3, size=9)
    axes.margins(x=0.12)


def _series(axes: Axes, series: Series, colour: str, floor: float, dotted: bool) -> object:
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    if series.style == "stems":
        if len(x) > MOST_STEMS:
            # Stems closer than a pixel hide each other: keep the tallest of each run.
            runs = np.array_split(np.arange(len(x)), MOST_STEMS)
            tallest = [run[np.argmax(y[run])] for run in runs]
            x, y = x[tallest], y[tallest]
        width = 1.8 if len(x) < 60 else 0.8
        if dotted:
            axes.plot(x, y, "o", color=colour, markersize=4.5, clip_on=False)
        return axes.vlines(x, floor, y, color=colour, linewidth=width, rasterized=len(x) > 500)
    if series.style == "bars":
        return axes.bar(x, y, x[1] - x[0], color=colour, linewidth=0)
    if series.style == "points":
        return axes.plot(x, y, "o", color=colour, markersize=4.5 if len(x) < 60 else 2)[0]
    marker = "o" if dotted else ""
    dashes = "--" if series.style == "dashed" else "-"
    return axes.plot(x, y, dashes, color=colour, marker=marker, markersize=3.5, linewidth=1.7)[0]


def _write_values(axes: Axes, series: Series) -> None:
    """Above the high points and below the low ones, where no line runs."""
    levels = np.ma.masked_invalid(np.asarray(series.y, float))
    for x, y in zip(series.x, levels.tolist(), strict=True):
        if x is not None and y is not None:
            rise = 6 if y > levels.mean() else -12
            style: Any = {"textcoords": "offset points", "size": 8, "ha": "center"}
            axes.annotate(f"{y:z.4g}", (x, y), (0, rise), **style)
    axes.margins(0.1)


def _chart(axes: Axes, figure: Chart) -> None:
    stems = [np.asarray(s.y, float) for s in figure.series if s.style == "stems" and len(s.y)]
    lowest = min((float(y.min()) for y in stems), default=0.0)
    floor = lowest - 10 if "dB" in figure.y_label else 0.0
    drawn: list[tuple[object, str]] = []
    dotted = max(len(series.x) for series in figure.series) <= 12
    for series, colour in zip(figure.series, cycle(COLOURS), strict=False):
        if len(series.x):
            text = series.label if len(figure.series) > 1 else ""
            drawn.append((_series(axes, series, colour, floor, dotted), text))
        if figure.x_names and dotted and not stems:
            _write_values(axes, series)
    _scales(axes, figure)
    drawn += [(_mark(axes, mark.x, mark.y), mark.label) for mark in figure.marks]
    if stems:
        axes.set_ylim(bottom=floor)
    _chart_legend(axes, figure, drawn)


def _chart_legend(axes: Axes, figure: Chart, drawn: list[tuple[object, str]]) -> None:
    if named := [(handle, label(text, 34)) for handle, text in drawn if text]:
        handles, texts = zip(*named, strict=True)
        drop = -0.34 if len(figure.x_names) > 5 else -0.19
        _legend(axes, handles, texts, columns=3 if max(map(len, texts)) <= 20 else 2, drop=drop)


def _mark(axes: Axes, x: float | None, y: float | None) -> object:
    if x is not None and y is not None:
        return axes.plot(x, y, "D", color=INK, markersize=6, zorder=5)[0]
    if y is not None:
        return axes.axhline(y, color=ALERT, linestyle=":", linewidth=1.4)
    return axes.axvline(x or 0, color=INK, linestyle=":", linewidth=1.2)


def _scales(axes: Axes, figure: Chart) -> None:
    for is_log, axis, set_scale in (
        (figure.log_x, axes.xaxis, axes.set_xscale),
        (figure.log_y, axes.yaxis, axes.set_yscale),
    ):
        low, high = axis.get_data_interval()
        if is_log and 0 < 10 * low < high:  # under a decade, a plain axis reads better
            set_scale("log")
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    if figure.x_is_outage:
        axes.invert_xaxis()
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 - value:.6g}"))
    if figure.x_names:
        names = [label(name, 14, 28) for name in figure.x_names]
        slant: Any = {"rotation": 35, "ha": "right"} if len(names) > 5 else {}
        axes.set_xticks(range(len(names)), names, size=8, **slant)
    elif not figure.log_x:
        whole = all(np.asarray(s.x).dtype.kind == "i" for s in figure.series)
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))


def _contours(axes: Axes, figure: Contours) -> None:
    rows, columns = (
        np.unique(np.linspace(0, size - 1, MOST_CONTOUR_LINES).round().astype(int))
        for size in figure.z.shape
    )
    x, y = figure.x[rows], figure.y[columns]
    z = np.ma.masked_invalid(figure.z[np.ix_(rows, columns)].T)
    level_db = None if figure.required is None else one_level_db(figure.required)
    colours: Any = {} if level_db is None else {"cmap": "RdBu", "norm": CenteredNorm(level_db)}
    axes.grid(visible=False)
    if names := figure.z_names:
        palette = colormaps["viridis"].resampled(len(names))
        cells = axes.pcolormesh(
            x, y, z, cmap=palette, vmin=-0.5, vmax=len(names) - 0.5, rasterized=True
        )
        bar = axes.figure.colorbar(cells, ax=axes)
        step = len(names) // 20 + 1
        shown = [label(name, 30, 20) for name in names[::step]]
        bar.set_ticks(range(0, len(names), step), labels=shown)
    else:
        # Availability is read in nines.
        in_nines = re.fullmatch(r"[Aa]vailability.*(_percent|\(%\))", figure.z_label)
        nines = [n for n in NINES if z.min() < n < z.max()] if in_nines else []
        levels: Any = [z.min(), *nines, z.max()] if len(nines) > 1 else 12
        colours |= {"norm": BoundaryNorm(levels, 256)} if len(nines) > 1 else {}
        bands = axes.contourf(x, y, z, levels=levels, **colours)
        bar = axes.figure.colorbar(bands, ax=axes, format="{x:.6g}")
    if figure.on_earth:
        maps.coasts(axes, (x[0] + x[-1]) / 2 - 180, INK)
        axes.set(aspect="equal", xlim=x[[0, -1]], ylim=y[[0, -1]])
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
    bar.set_label(label(figure.z_label, 42, 120), size=9)
    bar.ax.tick_params(labelsize=9, labelcolor=INK)
    if figure.required is not None:
        spare = z - np.ma.masked_invalid(figure.required[np.ix_(rows, columns)].T)
        if spare.min() < 0 < spare.max():
            edge = axes.contour(x, y, spare, levels=[0], colors=INK, linewidths=1.8)
            axes.clabel(edge, fmt={0: required_words(level_db)}, fontsize=8)
