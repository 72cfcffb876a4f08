"""A result's values under their dotted paths."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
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
    record: Record, prefix: str = "", *, bulk: bool = True, lazy: bool = False, costly: bool = True
) -> Iterator[Leaf]:
    """Every value of a tree under its dotted path; a number in a path indexes a table.

    With `lazy`, a long table at the top comes as one leaf. Without `costly`, the lines
    that are marked so are left out.
    """
    for name, shown in lines(record).items():
        if (shown.bulk and not bulk) or (shown.costly and not costly):
            continue
        value = getattr(record, name)
        if type(value) in (float, NoneType):  # most are, and the tests below are slow
            yield Leaf(prefix + name, name, shown, value)
        elif lazy and isinstance(value, Rows):
            yield Leaf(name, name, shown, value)
        elif isinstance(value, Record):
            yield from leaves(value, f"{prefix}{name}.", bulk=bulk, costly=costly)
        elif isinstance(value, Mapping) or is_table(value):
            for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
                if isinstance(item, Record):
                    yield from leaves(item, f"{prefix}{name}.{key}.", bulk=bulk, costly=costly)
                else:
                    yield Leaf(f"{prefix}{name}.{key}", name, shown._replace(label=str(key)), item)
        else:
            yield Leaf(
                prefix + name, name, shown, tuple(value) if isinstance(value, Rows) else value
            )
