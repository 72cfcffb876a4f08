"""The 28 MODCODs of DVB-S2 (ETSI EN 302 307-1), for normal frames without pilots."""

from __future__ import annotations

from typing import NamedTuple


class Modcod(NamedTuple):
    esn0_db: float  # ideal, at a packet error rate of 1e-7
    bits_per_symbol: float  # of user data


MODCODS = {
    "QPSK 1/4": Modcod(-2.35, 0.490243),
    "QPSK 1/3": Modcod(-1.24, 0.656448),
    "QPSK 2/5": Modcod(-0.30, 0.789412),
    "QPSK 1/2": Modcod(1.00, 0.988858),
    "QPSK 3/5": Modcod(2.23, 1.188304),
    "QPSK 2/3": Modcod(3.10, 1.322253),
    "QPSK 3/4": Modcod(4.03, 1.487473),
    "QPSK 4/5": Modcod(4.68, 1.587196),
    "QPSK 5/6": Modcod(5.18, 1.654663),
    "QPSK 8/9": Modcod(6.20, 1.766451),
    "QPSK 9/10": Modcod(6.42, 1.788612),
    "8PSK 3/5": Modcod(5.50, 1.779991),
    "8PSK 2/3": Modcod(6.62, 1.980636),
    "8PSK 3/4": Modcod(7.91, 2.228124),
    "8PSK 5/6": Modcod(9.35, 2.478562),
    "8PSK 8/9": Modcod(10.69, 2.646012),
    "8PSK 9/10": Modcod(10.98, 2.679207),
    "16APSK 2/3": Modcod(8.97, 2.637201),
    "16APSK 3/4": Modcod(10.21, 2.966728),
    "16APSK 4/5": Modcod(11.03, 3.165623),
    "16APSK 5/6": Modcod(11.61, 3.300184),
    "16APSK 8/9": Modcod(12.89, 3.523143),
    "16APSK 9/10": Modcod(13.13, 3.567342),
    "32APSK 3/4": Modcod(12.73, 3.703295),
    "32APSK 4/5": Modcod(13.64, 3.951571),
    "32APSK 5/6": Modcod(14.28, 4.119540),
    "32APSK 8/9": Modcod(15.69, 4.397854),
    "32APSK 9/10": Modcod(16.05, 4.453027),
}
