"""The result tree: frozen records whose fields carry a label, and a unit in their name."""

from __future__ import annotations

import dataclasses
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    NamedTuple,
    Self,
    TypeVar,
    cast,
    dataclass_transform,
)

import numpy as np

from satenlace.core import display
from satenlace.core.arrays import Real
from satenlace.core.errors import InputError
from satenlace.core.figure import Figure
from satenlace.core.symbolic import Missing, plainly, tracing
from satenlace.core.version import VERSION

FORMAT = 1
R = TypeVar("R")
K = TypeVar("K", bound="Record")


class Line(NamedTuple):
    """How a field is shown."""

    label: str
    working: str = ""  # how the value follows from the lines above it
    digits: int | None = None
    bulk: bool = False  # a curve or spectrum: not a column of a sweep
    words: bool = False  # it holds names of ours, whose underscores read as spaces
    minor: bool = False  # a report leaves it out; JSON and CSV have it
    uncut: bool = False  # a bulk table that a report still shows whole
    costly: bool = False  # it may be given as `Later`, and a sweep reads it only if asked
    exact: bool = False  # it was typed, so a report does not round it
    tabulated: bool = True  # the tolerances' table of lines has a row for it


def line(
    label: str,
    working: str = "",
    *,
    default: Any = dataclasses.MISSING,
    digits: int | None = None,
    bulk: bool = False,
    words: bool = False,
    minor: bool = False,
    uncut: bool = False,
    costly: bool = False,
    exact: bool = False,
    tabulated: bool = True,
    lazy: bool = False,
) -> Any:
    """A `lazy` one may be given as `Later`. `Line` explains the other flags."""
    shown = Line(label, working, digits, bulk, words, minor, uncut, costly, exact, tabulated)
    return dataclasses.field(default=default, metadata={"line": shown, "lazy": lazy or costly})


def hidden(*, default: Any = dataclasses.MISSING, lazy: bool = False) -> Any:
    """A field that is not part of the answer, such as what a figure needs."""
    return dataclasses.field(default=default, repr=False, compare=False, metadata={"lazy": lazy})


class Later:
    """A part of a result, worked out when it is first read."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._work = work

    @cached_property
    def value(self) -> object:
        return self._work()


def later(work: Callable[[], R]) -> R:
    return cast(R, Later(work))


def built_when_read(build: Callable[..., R], *arguments: Any) -> R:
    """Lines that a search for the margin never reads. A trace has to see them at once."""
    if tracing.get() is not None:
        return build(*arguments)
    return later(partial(plainly, build, *arguments))


def _when_read(name: str) -> property:
    def read(record: object) -> object:
        value = vars(record)[name]
        return value.value if type(value) is Later else value

    return property(read)


_NUMBERS = float, np.generic, np.ndarray


class _Signature:
    """A record's fields as its constructor's arguments, for `help` and for editors."""

    def __get__(self, _: object, kind: Any) -> inspect.Signature:
        empty, by_name = inspect.Parameter.empty, inspect.Parameter.KEYWORD_ONLY
        return inspect.Signature(
            [
                inspect.Parameter(
                    f.name, by_name, default=kind._defaults.get(f.name, empty), annotation=f.type
                )
                for f in dataclasses.fields(kind)
            ]
        )


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(line, hidden))
class _Frozen:
    """A frozen dataclass whose methods are written once: quicker to import, and to build."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[object]]]
    _defaults: ClassVar[dict[str, object]]
    _names: ClassVar[frozenset[str]]
    _needed: ClassVar[frozenset[str]]
    __signature__ = _Signature()

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass inspects the class to write one
        dataclasses.dataclass(kw_only=True, init=False, repr=False, eq=False)(cls)
        fields = dataclasses.fields(cls)
        cls._names = frozenset(field.name for field in fields)
        cls._defaults = {f.name: f.default for f in fields if f.default is not dataclasses.MISSING}
        cls._needed = cls._names.difference(cls._defaults)
        for field in fields:
            if field.metadata.get("lazy"):
                setattr(cls, field.name, _when_read(field.name))

    if not TYPE_CHECKING:  # which would then allow any attribute

        def __setattr__(self, name, value):
            raise dataclasses.FrozenInstanceError(f"cannot assign to field {name!r}")

        def __delattr__(self, name):
            raise dataclasses.FrozenInstanceError(f"cannot delete field {name!r}")


class Record(_Frozen):
    """A node of a result. It holds plain Python numbers, and never a NaN or an infinity.

    A missing value becomes None, except in a trace, which tells what it waits for.
    """

    _holds_values: ClassVar[bool] = True  # a trace looks inside it
    _tables_first: ClassVar[bool] = False  # its own lines sum up its tables, and so follow them

    if not TYPE_CHECKING:  # a type checker sees each record's own fields

        def __init__(self, **fields):
            self._fill(fields)

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Self:
        """The constructor, without the cost of passing many arguments by name."""
        record = object.__new__(cls)
        record._fill(fields)
        return record

    def _fill(self, fields: dict[str, Any]) -> None:
        values: dict[str, Any] = self._defaults | fields
        if len(values) != len(self._names) or not fields.keys() >= self._needed:
            raise TypeError(f"{type(self).__name__}: {sorted(values.keys() ^ self._names)}")
        is_traced = tracing.get()
        for name, value in values.items():
            if value is None or ((kind := type(value)) is float and value - value == 0.0):
                continue
            if kind is Missing:
                values[name] = value if is_traced else None
            elif kind is dict:
                values[name] = {
                    k: float(v) if isinstance(v, float) else v for k, v in value.items()
                }
            elif isinstance(value, _NUMBERS):
                values[name] = _finite(name, value)
        object.__setattr__(self, "__dict__", values)

    def _with(self, **changes: object) -> Self:
        """A copy with some fields changed. Unlike `replace`, it works out no costly part."""
        other = object.__new__(type(self))
        object.__setattr__(other, "__dict__", self.__dict__ | changes)
        return other

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in list(vars(self))}

    def _compared(self) -> tuple[object, ...]:
        return tuple(getattr(self, f.name) for f in dataclasses.fields(self) if f.compare)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Record)
            and type(other) is type(self)
            and self._compared() == other._compared()
        )

    def __hash__(self) -> int:
        return hash(self._compared())

    def __repr__(self) -> str:
        shown = (f"{f.name}={getattr(self, f.name)!r}" for f in dataclasses.fields(self) if f.repr)
        return f"{type(self).__qualname__}({', '.join(shown)})"

    def __str__(self) -> str:
        return display.for_terminal(repr(self))


def _finite(name: str, value: Any) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = np.asanyarray(value)
    # One pass: a sum is finite only if all its terms are.
    if array.dtype.kind == "f" and not math.isfinite(array.sum()):
        message = f"These inputs are too extreme to give a finite {name}. Check their units."
        raise InputError(message, where=~np.isfinite(np.asarray(value)))
    return value if array.ndim else array.item()


@cache
def _lines(kind: Any) -> Mapping[str, Line]:
    return {f.name: f.metadata["line"] for f in dataclasses.fields(kind) if "line" in f.metadata}


def lines(record: Record | type[Record]) -> Mapping[str, Line]:
    """The fields of a record that are part of the answer, in order."""
    kind: Any = record if isinstance(record, type) else type(record)
    return _lines(kind)


def filled(kind: type[K], source: Any, **others: Any) -> K:
    """A record from those fields of a named tuple that have its lines' names, and from others."""
    for name, place in _shared(kind, type(source)):  # type: ignore[arg-type]
        if name not in others:
            others[name] = source[place]
    return kind._of(others)


@cache
def _shared(kind: Any, source: Any) -> list[tuple[str, int]]:
    return [(name, place) for place, name in enumerate(source._fields) if name in kind._names]


class Origin(NamedTuple):
    """The scenario that a result came from."""

    study: str
    inputs: Mapping[str, Any]
    defaults: frozenset[str] = frozenset()  # the dotted keys that the user left out
    files: tuple[str, ...] = ()  # that were read for it, and so must not be written over
    file_warnings: tuple[tuple[str, str], ...] = ()  # from reading them, each after its dotted key


class Solution(NamedTuple):
    """What `solve` found. The value is in the unit of the key as typed."""

    key: str
    value: float


class Verdict(NamedTuple):
    text: str
    passed: bool | None = None  # None where nothing was asked that could fail


class Result(Record):
    """Base class of what `run`, `solve`, `sweep`, `compare` and `explain` return.

    A result is read-only, and each attribute's name ends in its unit. `warnings` holds the warnings
    as text, and `solution` holds the value that `solve` found.
    """

    warnings: tuple[str, ...] = dataclasses.field(default=(), repr=False)
    solution: Solution | None = hidden(default=None)
    _origin: Origin = hidden(default=Origin("", {}))

    # What a sweep draws: the first of these results that the scenario has.
    _headlines: ClassVar[tuple[str, ...]] = ()

    def _verdict(self) -> Verdict:
        raise NotImplementedError

    def _required_db(self, path: str) -> Real:
        """What the link's margin at this path is judged by."""
        return 0.0

    def _title(self) -> str | None:
        title = self._origin.inputs.get("title")
        return title if isinstance(title, str) else None

    def _figures(self) -> Sequence[Figure]:
        return ()

    def _csv_table(self) -> str | None:
        """The field that CSV gives as a table, in place of a list of every value."""
        return None

    def _results(self) -> dict[str, Any]:
        return dict(plain(self))

    def _envelope(self) -> dict[str, object]:
        document = {
            "study": self._origin.study,
            "format": FORMAT,
            "version": VERSION,
            "inputs": plain(self._origin.inputs),
            "warnings": list(self.warnings),
        }
        if doubts := self._origin.file_warnings:
            document["file_warnings"] = [{"key": key, "text": text} for key, text in doubts]
        return document | ({"solution": self.solution._asdict()} if self.solution else {})

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of this result, as plain Python data."""
        return self._envelope() | {"results": self._results()}

    def _repr_html_(self) -> str:
        return display.as_html(self)


def plain(value: Any) -> Any:
    """A copy made of dicts, lists and scalars alone."""
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, Record):
        return {name: plain(getattr(value, name)) for name in lines(value)}
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value]
