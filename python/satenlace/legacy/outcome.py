"""What either engine returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Outcome(NamedTuple):
    eirp_dbw: float
    cn_up_db: float
    cn_im_db: float
    cn_down_db: float | None = None
    gt_dbk: float | None = None
    fm_noise_pw0p: float | None = None
    # Power, dish and LNA, each followed by its cost; then the cost for 1, 4 and 8 channels.
    stations: Sequence[Sequence[float]] = ()
