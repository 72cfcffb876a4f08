"""The studies. Each module has a `StudyInputs` model and `compute(inputs) -> result`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from satenlace.core.result import Result
    from satenlace.scenario.keys import Section

# A module is imported when its study is first used, which keeps start-up short.
STUDIES = {
    "budget": "satenlace.studies.budget",
    "amplifier": "satenlace.studies.amplifier",
    "intermod": "satenlace.studies.intermod",
    "plan": "satenlace.studies.plan",
    "scpc": "satenlace.studies.scpc",
    "voice": "satenlace.studies.voice",
    "data-collection": "satenlace.studies.data_collection",
    "ttc": "satenlace.studies.ttc",
    "legacy": "satenlace.studies.legacy",
}


class Study(NamedTuple):
    model: type[Section]
    compute: Callable[[Any], Result]
    takes_arrays: bool  # `compute` then accepts an array in place of any real number


@cache
def study(name: str) -> Study:
    module = import_module(STUDIES[name])
    return Study(module.StudyInputs, module.compute, getattr(module, "TAKES_ARRAYS", False))
