"""A scenario's text read as a draft, and rewritten by whole keys. Its comments and units stay."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from satenlace.core.errors import InputError, Warnings
from satenlace.runner import api
from satenlace.scenario import document
from satenlace.scenario.keys import Section, keys, spellings_of
from satenlace.scenario.model import Draft
from satenlace.scenario.sources import SOURCES, respelt
from satenlace.studies import study
from satenlace.workbench.toml import GONE, Document


class Converted(NamedTuple):
    text: str
    notices: list[str]


@lru_cache(maxsize=2)  # a job reads its text several times
def draft_of(text: str) -> Draft:
    return api.draft_of_text(text, "", Path(), Warnings())


def inputs_of(text: str, wanted: str) -> Any:
    inputs: Any = draft_of(text).check()._inputs
    if inputs.study != wanted:
        raise InputError(f'This needs study = "{wanted}", and the scenario is "{inputs.study}".')
    return inputs


def typed_in(model: type[Section], table: Any, name: str) -> Any:
    """One of our keys' values, however the scenario spells it."""
    return next((table[typed] for typed in spellings_of(model, table, name)), None)


def with_keys(text: str, inside: str, changes: Mapping[str, object]) -> str:
    """With keys set or `GONE`, in one of the top tables, or at the top if `inside` is empty."""
    model = draft_of(text).model
    kept = Document(document.mended(text, Warnings()))
    table: Any = kept.root
    if inside:
        (spelt,) = spellings_of(model, table, inside)
        model, table = keys(model)[inside].kind, table[spelt]
    for name, new in changes.items():
        for typed in spellings_of(model, table, name):
            table = table if typed == name and new is not GONE else kept.put(table, typed, GONE)
        table = table if new is GONE else kept.put(table, name, new)
    if inside:
        kept.put(kept.root, spelt, table)
    return re.sub(r"\n{3,}(?=\[)", "\n\n", kept.text()).rstrip() + "\n"


def for_study(text: str, name: str, gone: list[str]) -> str:
    """Without these top keys, nor any that the other study lacks."""
    draft, theirs = draft_of(text), keys(study(name).model)
    unwanted = [*gone, *(key for key in keys(draft.model) if key not in theirs)]
    return with_keys(text, "", dict.fromkeys(unwanted, GONE) | {"study": name})


def with_sources(text: str, before: Draft, moves: Mapping[str, str | None]) -> str:
    """Each source follows its key. The first move that fits counts, and None drops the source."""
    old = typed_in(before.model, respelt(before.model, before.table), SOURCES) or {}
    new = {}
    for key, source in old.items():
        start = next((start for start in moves if f"{key}.".startswith(f"{start}.")), "")
        if (moved := moves.get(start, "")) is not None:
            new[moved + key.removeprefix(start)] = source
    return text if new == old else with_keys(text, "", {SOURCES: new or GONE})
