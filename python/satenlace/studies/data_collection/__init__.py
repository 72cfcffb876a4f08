"""A data-collection satellite: how many platforms, and what transponder (the 1984 report)."""

from __future__ import annotations

from satenlace.core.errors import Warnings
from satenlace.studies.data_collection import capacity, link, passes
from satenlace.studies.data_collection.inputs import StudyInputs
from satenlace.studies.data_collection.result import DataCollectionResult

__all__ = ["StudyInputs", "compute"]


def compute(inputs: StudyInputs) -> DataCollectionResult:
    warnings = Warnings()
    sites = passes.sites(inputs, warnings)
    load = capacity.compute(inputs, sites, warnings)
    carried = load.fleet or load.capacity
    peak = carried.peak_emissions if carried else None
    return DataCollectionResult(
        sites=sites,
        **load._asdict(),
        **link.compute(inputs, peak, warnings),
        warnings=tuple(warnings),
    )
