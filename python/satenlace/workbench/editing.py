"""A change in the form, made in the scenario's text, whose comments and layout stay as they are."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from tomlkit.exceptions import TOMLKitError

from satenlace.core.errors import InputError, Warnings
from satenlace.scenario import document, spread, units, values
from satenlace.scenario.keys import Key, Section, resolve, spellings_of
from satenlace.scenario.units import Unit
from satenlace.scenario.values import BadValue
from satenlace.workbench import tolerance_boxes
from satenlace.workbench.messages import Edit
from satenlace.workbench.pasting import pasted
from satenlace.workbench.sourcing import source_edits
from satenlace.workbench.toml import GONE, Document, as_toml, literal, put, typed_value


def spelling(model: type[Section], table: Mapping[str, object], name: str) -> str | None:
    """How the scenario spells one of our keys, or a key that is not ours."""
    return next(iter(spellings_of(model, table, name)), name if name in table else None)


def edited(text: str, model: type[Section], edit: Edit, warnings: Warnings) -> str:
    text = document.mended(as_toml(text, "The scenario"), Warnings())
    text += "" if text.endswith("\n") else "\n"  # or tomlkit would put a new table on the last line
    changes = [] if edit.do == "source" else [edit]
    if edit.do not in ("set", "unit", "add"):
        changes += source_edits(model, document.parse(text, "The scenario", Warnings()), edit)
    for change in changes:
        text = _with_change(text, model, change, warnings)
    return text


def _with_change(text: str, model: type[Section], edit: Edit, warnings: Warnings) -> str:
    try:
        kept, wanted = Document(text), tomllib.loads(text)
        _Change(edit, kept.put, Warnings()).table(model, kept.root, edit.path)
        wanted = _Change(edit, put, warnings).table(model, wanted, edit.path)
        new = kept.text()
        # The same change to plain data says what the new text must mean.
        if _canonical_json(tomllib.loads(new)) == _canonical_json(wanted):
            return new
    except (TOMLKitError, tomllib.TOMLDecodeError, LookupError, TypeError):
        pass
    key = ".".join(map(str, edit.path))
    raise InputError(f"The form cannot change {key}, as the text is laid out. Change the text.")


def _canonical_json(table: object) -> str:
    return json.dumps(table, sort_keys=True, default=str)


class _Change:
    """One edit, made to plain data, or to tomlkit's document."""

    def __init__(self, edit: Edit, put: Callable[..., Any], warnings: Warnings) -> None:
        self.edit, self._put, self.warnings = edit, put, warnings

    def table(self, model: type[Section], table: Any, path: list[str | int]) -> Any:
        if not isinstance(table, Mapping):  # a table stays the document's own, with its comments
            table = model.spelt_out(table)
            table = table if isinstance(table, Mapping) else {}
        name, *rest = path
        typed, found = spelling(model, table, str(name)), resolve(model, str(name))
        if self.edit.do == "remove" and not rest:
            return self._put(table, typed, GONE) if typed else table
        if found is None:
            raise KeyError(name)
        key, old = found[0], table[typed] if typed else None
        unit = (resolve(model, typed or key.name) or found)[1]
        if not rest:
            return self._set(table, typed, key, unit)
        if key.container:
            return self._put(table, typed or key.name, self._entries(key, old, unit, rest))
        return self._put(table, typed or key.name, self.table(key.kind, old, rest))

    def _set(self, table: Any, typed: str | None, key: Key, unit: Unit | None) -> Any:
        new, unit_now = self._value(key, table[typed] if typed else None, unit)
        if unit_now and unit_now != unit and new is not GONE:
            spelt = units.ending_in(key.name, unit_now)
            return self._put(table, typed or spelt, new, spelt if typed else "")
        return self._put(table, typed or key.name, new)

    def _entries(self, key: Key, held: Any, unit: Unit | None, path: list[str | int]) -> Any:
        item, *rest = path
        if key.container is dict:
            held = held if isinstance(held, Mapping) else {}
            if self.edit.do == "rename" and not rest:
                _check_name(self.edit.text, held)
                return self._put(held, item, held[item], self.edit.text)
            if self.edit.do == "add" and not rest:
                _check_name(item, held)
            old = held.get(item)
        else:
            held = _as_list(held)
            old = held[item] if int(item) < len(held) else None
        if rest:
            return self._put(held, item, self.table(key.kind, old, rest))
        new, unit_now = self._value(key._replace(container=None), old, unit)
        if new is GONE and self.edit.do == "set" and (key.container is dict or len(held) > 1):
            new = ""  # a blanked entry keeps its name and its place, until it is removed
        if unit_now and unit_now != unit and isinstance(new, int | float):
            new = f"{literal(new)} {unit_now.suffix}"  # the other entries keep the key's unit
        return self._put(held, item, new) or GONE

    def _value(self, key: Key, old: Any, unit: Unit | None) -> tuple[Any, Unit | None]:
        """The new value, and the unit that its key is to end in."""
        edit, text = self.edit, self.edit.text.strip()
        old = old.unwrap() if hasattr(old, "unwrap") else old
        if edit.do == "paste":
            if not (key.section and key.container is list):
                raise TypeError(key.name)
            return pasted(key.section, old, edit, self.warnings), unit
        if edit.do == "add":
            return typed_value(text) if text else _empty(key), unit
        if edit.do == "remove" or not (text or edit.part or edit.do == "unit"):
            return GONE, unit
        if key.kind is str or key.section or key.spec.choices:
            return (edit.text if key.kind is str else text), unit
        if not key.numeric or key.container:
            return typed_value(text), unit
        return self._number(key, old, unit, text)

    def _number(self, key: Key, old: Any, unit: Unit | None, text: str) -> tuple[Any, Unit | None]:
        edit, asked = self.edit, unit
        if key.unit and edit.unit is not None:
            asked = next((u for u in units.UNITS[key.unit.quantity] if u.suffix == edit.unit), unit)
        text = _with_decimal_points(text, key, asked)
        if edit.part or (spread.is_spread(old) and not spread.is_spread(text)):
            return tolerance_boxes.changed(key, old, unit, edit.part, text), unit
        new = typed_value(text)
        with suppress(BadValue):
            number, written = values.number(new, key.unit)
            if edit.do == "unit":
                if old is not None:
                    number, written = values.number(old, key.unit, key.spec.hemispheres)
                new = typed_value(f"{units.convert(number, written or unit or asked, asked):.12g}")
            elif written:
                new, asked = typed_value(f"{number:.15g}"), written
        return new, asked


def _as_list(held: object) -> list[Any]:
    return held if isinstance(held, list) else [] if held is None else [held]


def _empty(key: Key) -> object:
    return {} if key.section else 0 if key.numeric else []


def _check_name(name: str | int, table: Mapping[str, object]) -> None:
    if not name or name in table:
        raise InputError(f'The name "{name}" is empty, or is taken. Choose another.')


def _with_decimal_points(text: str, key: Key, unit: Unit | None) -> str:
    """A comma that may as well mark thousands stays, for the reader to refuse."""

    def mended(found: re.Match[str]) -> str:
        as_thousands = units.convert(float(found[0].replace(",", "")), unit, key.unit)
        is_doubtful = re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[0]) and not (unit and unit.decibels)
        has_own_unit = text[found.end() :].strip()[:1].isalpha()
        if is_doubtful and (has_own_unit or key.bounds.hold(as_thousands)):
            return found[0]
        return found[0].replace(",", ".")

    return text if "[" in text else re.sub(r"(?<![\d.,])\d+,\d+(?![\d.,])", mended, text)
