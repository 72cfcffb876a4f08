"""A list of tables from a CSV file, as a spreadsheet saves it."""

from __future__ import annotations

import csv
import io
import re
from pathlib import Path

from satenlace.core.errors import InputError, Warnings
from satenlace.scenario import units
from satenlace.scenario.keys import Key, Section, keys, resolve, unknown
from satenlace.scenario.text import read_text

HEADER_WITHIN_ROWS = 50
SUMMARIES = ("total", "totals", "grand_total", "sum", "average", "mean", "soma", "média")
_Row = tuple[int, list[str]]


def read_sheet(path: Path, model: type[Section], warnings: Warnings) -> dict[int, dict[str, str]]:
    """Each row under its line number, as the keys of `model` with their cells."""
    text = read_text(path, warnings)
    try:
        header, rows, delimiter = _find_table(text, model, path)
    except csv.Error as error:
        raise InputError(f"{path}: is not valid CSV ({error}).") from None
    columns: dict[int, tuple[str, Key]] = {}
    for index, heading in enumerate(header):
        if found := _column(model, heading):
            if any(found[1].name == other.name for _, other in columns.values()):
                raise InputError(f"{path}: two columns give {found[1].name}. Keep one.")
            columns[index] = found
        elif any(index < len(cells) and cells[index] for _, cells in rows):
            advice = unknown(model, heading)[1]
            warnings.add(f'{path.name}: column {index + 1}, "{heading}", is not used. {advice}')

    # Spreadsheets repeat the heading on each printed page.
    rows = [(number, cells) for number, cells in rows if cells != header]
    numeric = [
        cell
        for _, cells in rows
        for index, cell in enumerate(cells)
        if index in columns and columns[index][1].numeric
    ]
    comma = _uses_decimal_comma(numeric, delimiter, path)
    table = {}
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"{path}: line {number} has more cells than the heading. If it holds a decimal "
                "comma, save the file with semicolons, or put the number in quotes."
            )
        if units.fold(cells[0]) in SUMMARIES:
            raise InputError(f'{path}: line {number}, "{cells[0]}", sums up the others. Remove it.')
        row = {
            name: cells[index].replace(",", ".") if comma and key.numeric else cells[index]
            for index, (name, key) in columns.items()
            if index < len(cells) and cells[index]
        }
        if row:
            table[number] = row
    if not table:
        raise InputError(f"{path}: has a heading, but no rows under it.")
    return table


def _find_table(text: str, model: type[Section], path: Path) -> tuple[list[str], list[_Row], str]:
    """The heading is the row, under any delimiter, that names the most keys."""
    best: tuple[int, list[str], list[_Row], str] = (1, [], [], "")
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        rows = [row for row in rows if any(row[1])]
        for index, (_, cells) in enumerate(rows[:HEADER_WITHIN_ROWS]):
            named = sum(_column(model, cell) is not None for cell in cells)
            if named > best[0]:
                best = (named, cells, rows[index + 1 :], delimiter)
    if not best[1]:
        raise InputError(f"{path}: no row names the columns. Head them {', '.join(keys(model))}.")
    return best[1:]


def _column(model: type[Section], heading: str) -> tuple[str, Key] | None:
    name = units.fold(heading.lstrip("#"))
    for key in keys(model).values():
        stem = units.split(key.name)[0]
        for other in (stem, *key.spec.columns):
            if name != other and not name.startswith(other + "_"):
                continue
            typed = stem + name[len(other) :]
            if typed == stem and key.unit and key.unit.suffix == "deg":
                typed = key.name  # a column of angles with no unit is in degrees
            if found := resolve(model, typed):
                return typed, found[0]
    return None


def _uses_decimal_comma(cells: list[str], delimiter: str, path: Path) -> bool:
    commas = [cell for cell in cells if re.search(r"\d,\d", cell)]
    points = [cell for cell in cells if re.search(r"\d\.\d", cell)]
    if commas and points:
        raise InputError(
            f'{path}: "{commas[0]}" has a comma and "{points[0]}" a point, so one may be a '
            "thousands mark. Use one decimal sign, and no thousands mark."
        )
    thousands = r"[-+]?[1-9]\d{0,2}(,\d{3})+"
    if commas and delimiter != ";" and all(re.fullmatch(thousands, cell) for cell in commas):
        raise InputError(
            f'{path}: the comma in "{commas[0]}" may be a decimal sign or a thousands mark. '
            "Use a decimal point, and no thousands mark."
        )
    return bool(commas)
