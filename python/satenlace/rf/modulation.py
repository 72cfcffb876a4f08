"""Bit error rate against Eb/N0 in white noise, and its inverse.

Coherent schemes follow Pe = a Q(sqrt(b Eb/N0)); non-coherent ones, Pe = exp(-b Eb/N0) / 2.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from satenlace.core.arrays import Real
from satenlace.core.bounds import Bounds
from satenlace.core.errors import InputError
from satenlace.rf.decibels import from_db, to_db

_ERROR_RATE = Bounds(1e-300, 0.25)


class Modulation(NamedTuple):
    bits_per_symbol: int
    b: float
    a: float = 1.0
    coherent: bool = True
    differential: bool = False  # one channel error then spoils two bits
    fills_symbol_rate: bool = True  # its noise bandwidth is its symbol rate


def _psk(bits: int) -> Modulation:
    """Gray-coded M-PSK, counting errors to the nearest neighbours."""
    return Modulation(bits, 2 * bits * math.sin(math.pi / 2**bits) ** 2, 2 / bits)


MODULATIONS = {
    "bpsk": Modulation(1, 2),
    "de-bpsk": Modulation(1, 2, differential=True),
    "dbpsk": Modulation(1, 1, coherent=False),
    "qpsk": Modulation(2, 2),
    "oqpsk": Modulation(2, 2),
    "8psk": _psk(3),
    "16psk": _psk(4),
    "msk": Modulation(1, 2),
    # The usual empirical factor of 0.68, for BT = 0.25.
    "gmsk": Modulation(1, 2 * 0.68),
    "coherent-fsk": Modulation(1, 1, fills_symbol_rate=False),
    "noncoherent-fsk": Modulation(1, 0.5, coherent=False, fills_symbol_rate=False),
}


def _scheme(name: str) -> Modulation:
    if name.lower() not in MODULATIONS:
        raise InputError(f"modulation is {name!r}, but must be one of {', '.join(MODULATIONS)}.")
    return MODULATIONS[name.lower()]


# The standard library has both functions; scipy.special would double a run's start-up time.
def _q(x: Real) -> Real:
    tail: Real = np.vectorize(math.erfc, otypes=[float])(x / math.sqrt(2)) / 2
    return tail


def _inverse_q(probability: Real) -> Real:
    from statistics import NormalDist

    x: Real = -np.vectorize(NormalDist().inv_cdf, otypes=[float])(probability)
    return x


def bit_error_rate(modulation: str, ebn0_db: Real) -> Real:
    """The error rate of an ideal uncoded receiver."""
    scheme = _scheme(modulation)
    energy = scheme.b * from_db(ebn0_db)
    rate = scheme.a * _q(energy**0.5) if scheme.coherent else np.exp(-energy) / 2
    return 2 * rate * (1 - rate) if scheme.differential else rate


def required_ebn0_db(modulation: str, bit_error_rate: Real) -> Real:
    """The Eb/N0 at which an ideal uncoded receiver has this error rate."""
    scheme, rate = _scheme(modulation), bit_error_rate
    _ERROR_RATE.check("bit_error_rate", rate)
    if scheme.differential:
        rate = rate / (1 + (1 - 2 * rate) ** 0.5)
    energy = _inverse_q(rate / scheme.a) ** 2 if scheme.coherent else -np.log(2 * rate)
    return to_db(energy / scheme.b)


def residual_carrier_ebn0_db(bit_error_rate: Real, deviation_deg: Real) -> Real:
    """Total power per bit over N0 for PSK of +-deviation, where sin^2 of it carries the data."""
    Bounds(1e-9, 180 - 1e-9).check("deviation_deg", deviation_deg)
    return required_ebn0_db("bpsk", bit_error_rate) - to_db(np.sin(np.radians(deviation_deg)) ** 2)


def manchester_loss_db() -> float:
    """Power outside the main lobe of Manchester data: (4/pi) * integral of sin^4 x / x^2 to pi."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    x = (nodes + 1) * np.pi / 2
    return -float(to_db(2 * float(weights @ (np.sin(x) ** 4 / x**2))))
