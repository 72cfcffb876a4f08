"""What a report opens with: for each direction, a page that stands alone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from satenlace.core.classic import ALL_NOISES, MINUS, PLUS, SUM
from satenlace.core.leaves import leaves
from satenlace.core.result import Result, Verdict
from satenlace.output import classic, diagram, layout
from satenlace.output.outline import Item

SIGNED = {
    "author": "Author",
    "organization": "Organisation",
    "revision": "Revision",
    "date": "Date",
}
MOST_HEADLINES = 5
# Printed heights, as page.css makes them. Letter is the shorter paper, and A4 the narrower.
PAGE_MM, HEAD_MM, DIAGRAM_MM, HEADLINES_MM, TABLE_MM, ROW_MM, TEXT_LINE_MM = (
    244,
    28,
    42,
    18,
    24,
    5,
    5,
)
TITLE_LINE_MM, TITLE_LETTERS, TEXT_LETTERS = 8, 48, 88
SMALLEST = 0.55


class Row(NamedTuple):
    sign: str
    label: str
    unit: str
    cells: list[str]
    is_sum: bool


class Table(NamedTuple):
    title: str
    columns: list[str]
    groups: dict[str, list[Row]]
    judged: int
    note: str


class Page(NamedTuple):
    direction: str
    verdict: Verdict
    headlines: list[layout.Entry]
    diagram: str
    tables: list[Table]
    scale: float  # that fits it on one sheet of paper


def signature(result: Result) -> dict[str, str]:
    given = result._origin.inputs.get("report", {})
    return {label: given[name] for name, label in SIGNED.items() if name in given}


def pages(result: Result, sheets: list[classic.Sheet]) -> Iterator[Page]:
    """The first has the whole verdict, even where there is no link."""
    for direction, own in classic.directions(result).items():
        tables = [_table(sheet) for sheet in sheets if sheet.direction == direction]
        headlines = _headlines(own) if tables else []
        page = Page(direction, own._verdict(), headlines, diagram.svg(result, direction), tables, 1)
        yield page._replace(scale=_scale(page, layout.title(result)))


def _table(sheet: classic.Sheet) -> Table:
    groups: dict[str, list[Row]] = {}
    for above, row in zip([None, *sheet.rows], sheet.rows, strict=False):
        if above and above.is_sum and row.role == ALL_NOISES and _values(above) == _values(row):
            continue  # the sum of one noise
        cells = [text if row.key == "mode" else text.replace("-", "−") for text in _values(row)]
        sign = row.role if row.role in (PLUS, MINUS, SUM) else ""
        groups.setdefault(row.group, []).append(Row(sign, row.label, row.unit, cells, row.is_sum))
    said = [sheet.note]
    if sheet.required_margin_db is not None:
        said.append(f"The required margin is {sheet.required_margin_db:g} dB.")
    said.append("Each figure is rounded on its own.")
    return Table(sheet.title, sheet.columns, groups, sheet.judged, " ".join(filter(None, said)))


def _values(row: classic.Row) -> list[str]:
    return [layout.cell(cell.value, digits=2) for cell in row.cells]


def _headlines(result: Result) -> list[layout.Entry]:
    """Of a study whose answer is not a margin, such as a day's volume and the longest gap."""
    if any(path.endswith("margin_db") for path in result._headlines):
        return []
    each = {x.path: x for x in leaves(result, bulk=False, costly=False, blank=False)}
    paths = sorted(result._headlines, key=lambda path: not path.startswith("total."))
    found = [each[path] for path in paths if path in each][:MOST_HEADLINES]
    return [_readable(Item(x.path, x.name, x.line, "", x.value)) for x in found]


def _readable(item: Item) -> layout.Entry:
    entry = layout.entry(item)
    if entry.unit == "MB" and item.value >= 1e3:
        return entry._replace(value=layout.number(item.value / 1e3, digits=1), unit="GB")
    if entry.unit != "s":
        return entry
    unit, seconds = ("h", 3600) if item.value >= 7200 else ("min", 60)
    return entry._replace(value=f"{item.value / seconds:.1f}", unit=unit)


def _scale(page: Page, title: str) -> float:
    rows = sum(1 + len(rows) for table in page.tables for rows in table.groups.values())
    height_mm = HEAD_MM + DIAGRAM_MM + HEADLINES_MM * bool(page.headlines)
    height_mm += TITLE_LINE_MM * (len(title) // TITLE_LETTERS)
    height_mm += TEXT_LINE_MM * (3 + len(page.verdict.text) // TEXT_LETTERS)
    height_mm += TABLE_MM * len(page.tables) + ROW_MM * rows
    return round(max(min(PAGE_MM / height_mm, 1), SMALLEST), 2)
