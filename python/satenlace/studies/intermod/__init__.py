"""The intermodulation spectrum of a set of carriers, and what falls on each."""

from satenlace.studies.intermod.compute import compute
from satenlace.studies.intermod.inputs import StudyInputs

__all__ = ["StudyInputs", "compute"]
