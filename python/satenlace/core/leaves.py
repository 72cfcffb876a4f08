"""A result's values under their dotted paths."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from types import NoneType
from typing import Any, NamedTuple

from satenlace.core.result import Line, Record, lines
from satenlace.core.rows import Rows


def top_of(path: str) -> str:
    """The first name in a result's path, within its direction."""
    return path.strip().casefold().removeprefix("return_link.").partition(".")[0]


def is_table(value: object) -> bool:
    """True for a sequence of records."""
    return isinstance(value, tuple | Rows) and len(value) > 0 and isinstance(value[0], Record)


class Leaf(NamedTuple):
    path: str
    name: str  # the field's name, which ends in the unit
    line: Line
    value: Any
    whole: bool = False  # a sweep's column of counts that is held as real numbers


def leaves(
    record: Record,
    prefix: str = "",
    *,
    bulk: bool = True,
    lazy: bool = False,
    costly: bool = True,
    blank: bool = True,
) -> Iterator[Leaf]:
    """Every value of a tree under its dotted path; a number in a path indexes a table.

    With `lazy`, a long table at the top comes as one leaf. Without `bulk` or `costly`, the lines
    that are marked so are left out, and without `blank` those that are None.
    """
    flags = {"bulk": bulk, "costly": costly, "blank": blank}
    for name, shown in _wanted_lines(type(record), bulk, costly):  # type: ignore[arg-type]
        if (value := getattr(record, name)) is None and not blank:
            continue
        if type(value) in (float, NoneType):  # most are, and the tests below are slow
            yield Leaf(prefix + name, name, shown, value)
        elif isinstance(value, Record):
            yield from leaves(value, f"{prefix}{name}.", **flags)
        elif lazy and isinstance(value, Rows):
            yield Leaf(name, name, shown, value)
        elif isinstance(value, Mapping) or is_table(value):
            yield from _entries(Leaf(prefix + name, name, shown, value), flags)
        else:
            yield Leaf(
                prefix + name, name, shown, tuple(value) if isinstance(value, Rows) else value
            )


@cache
def _wanted_lines(kind: type[Record], bulk: bool, costly: bool) -> list[tuple[str, Line]]:
    each = lines(kind).items()
    return [(name, x) for name, x in each if (bulk or not x.bulk) and (costly or not x.costly)]


def _entries(whole: Leaf, flags: Mapping[str, bool]) -> Iterator[Leaf]:
    """Of a mapping or a table."""
    path, name, shown, value, _ = whole
    for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
        if isinstance(item, Record):
            yield from leaves(item, f"{path}.{key}.", **flags)
        elif flags["blank"] or item is not None:
            yield Leaf(f"{path}.{key}", name, _labelled(shown, str(key)), item)


@lru_cache(maxsize=1024)
def _labelled(shown: Line, label: str) -> Line:
    return shown._replace(label=label)
