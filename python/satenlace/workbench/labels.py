"""A key's name as a person would write it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from satenlace.scenario import units
from satenlace.scenario.address import parts_of

_PHRASES = {
    "c_im": "C/IM",
    "backoff": "back-off",
    "rolloff": "roll-off",
    "design_for": "design_goal",
}
_CAPITALS = "eirp fm if imd30 lna modcod oip3 omm rss snr tle twt hpa tec vswr pfd"
_WORDS = {
    **{word: word.upper() for word in _CAPITALS.split()},
    **{"ci": "C/I", "ci0": "C/I0", "cn": "C/N", "cn0": "C/N0", "ebn0": "Eb/N0", "esn0": "Es/N0"},
    **{"gt": "G/T", "pn0": "P/N0", "sn0": "S/N0", "op1db": "OP1dB", "lnas": "LNAs"},
    **{"ebi0": "Eb/I0", "eirps": "EIRPs", "s4": "S4", "walker": "Walker", "408mhz": "at 408 MHz"},
    **{"doppler": "Doppler", "max": "greatest", "min": "least"},
    **{"neighbors": "neighbours", "polarization": "polarisation"},
}


_NAMED_BY_USERS = ("losses_db", "feed_losses_db", "implementation_losses_db")


@lru_cache(maxsize=4096)
def label(name: str) -> str:
    return capitalized(_in_a_sentence(name))


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def _in_a_sentence(name: str) -> str:
    stem = units.split(name)[0]
    for ours, plain in _PHRASES.items():
        stem = stem.replace(ours, plain)
    return " ".join(_WORDS.get(word, word) for word in stem.split("_"))


@lru_cache(maxsize=4096)
def words(dotted: str) -> str:
    """A key or a result's path, with the tables above it: "downlink receiver gain"."""
    said: list[str] = []
    parts = parts_of(dotted.removeprefix("total."))
    for above, part in zip(["", *parts], parts, strict=False):
        if above in _NAMED_BY_USERS:
            said[-1] = f"{said[-1].removesuffix('es')} “{part}”"
        else:
            said.append(f"row {int(part) + 1}" if part.isdecimal() else _in_a_sentence(part))
    return " ".join(said)


@lru_cache(maxsize=4096)
def unit_of(dotted: str) -> str:
    """The label of the unit that a key ends in, or that its list or its table of names does."""
    found = (units.split(part)[1] for part in parts_of(dotted)[-2:])
    return next((unit.label for unit in found if unit), "")


def trail(labels: Iterable[str]) -> str:
    """An input's label, after those of the tables that hold it."""
    return " \N{SINGLE RIGHT-POINTING ANGLE QUOTATION MARK} ".join(labels)
