"""JSON and CSV: every value, unrounded."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence

from satenlace.core.grid import ERROR, Sweep
from satenlace.core.result import Result, leaves
from satenlace.output.layout import unit_of

ROWS_AT_ONCE = 10_000


def as_json(result: Result) -> Iterator[str]:
    if not isinstance(result, Sweep):
        yield json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"
        return
    # A column at a time: a million points as Python lists would take gigabytes.
    yield json.dumps(result._envelope(), indent=2, allow_nan=False)[:-2] + ',\n  "results": {'
    for index, path in enumerate(result):
        column = result[path]
        if column.strides == (0,):  # one value for every point
            values = "[" + ",".join([json.dumps(column.item(0))] * len(column)) + "]"
        else:
            values = json.dumps(column.tolist(), allow_nan=False, separators=(",", ":"))
        yield f"{',' if index else ''}\n    {json.dumps(path)}: {values}"
    yield "\n  }\n}\n"


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        value = "; ".join(map(str, value))
    # A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return "'" + value
    return value


def _rows(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def as_csv(result: Result) -> Iterator[str]:
    if isinstance(result, Sweep):
        yield _rows([list(map(_cell, result))])
        for start in range(0, len(result[ERROR]), ROWS_AT_ONCE):
            columns = [result[path][start : start + ROWS_AT_ONCE] for path in result]
            cells = [
                column.tolist() if column.dtype.kind in "fi" else list(map(_cell, column.tolist()))
                for column in columns
            ]
            yield _rows(zip(*cells, strict=True))
        return
    rows: list[Sequence[object]] = [("key", "value", "unit", "label")]
    if result.solution:
        key, value = result.solution
        rows.append((f"solution.{key}", value, unit_of(key.lower()), "Solution"))
    rows += [(f.path, f.value, unit_of(f.name), f.line.label.strip()) for f in leaves(result)]
    yield _rows([_cell(value) for value in row] for row in rows)
