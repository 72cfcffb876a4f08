"""The batch program's printout, written again in Python, byte for byte."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from satenlace.legacy.result import LinkResult

INDENT = " " * 7
LINK_HEADER = INDENT + (" " * 8).join(["BOI", "BOO", "CNT", "CNU", "CNI", "CND", "G/T"])
STATION_HEADER = (
    f"{'P(W)':>15}{'D(M)':>17}{'T(K)':>15}{'CUSTO 1':>21}{'CUSTO 4':>15}{'CUSTO 8':>15}"
)


def _f(skip: int, value: float, width: int, decimals: int) -> str:
    """Fortran's nX and Fw.d: stars where the number does not fit."""
    text = f"{value:#{width}.{decimals}f}"
    return " " * skip + (text if len(text) == width else "*" * width)


def listing(link: LinkResult) -> str:
    case = f"SATELLITE {link.satellite}, SYSTEM {link.system}" if link.satellite else "USER DATA"
    lines = ["", f"{INDENT}{case}, EIRP{_f(0, link.eirp_dbw, 7, 2)} DBW"]
    if link.twt_standing == "estimated":
        lines.append(INDENT + "BOO AND CNT ARE ESTIMATED AT THIS BACK-OFF")
    levels = (
        *(link.input_backoff_db, link.output_backoff_db, link.total_c_im_db),
        *(link.cn_up_db, link.cn_im_db, link.cn_down_db, link.gt_dbk),
    )
    lines += [LINK_HEADER, "".join(_f(5, level, 6, 2) for level in levels if level is not None)]
    if not link.feasible:
        lines.append(INDENT + "NO G/T CLOSES THE LINK")
    elif not link.stations:
        lines += ["", "", INDENT + "NO STATION PASSES THE FILTER"]
    else:
        lines += ["", "", STATION_HEADER, ""]
    lines += [
        _f(10, s.power_w, 6, 3)
        + _f(2, s.transmitter_cost_kusd, 4, 1)
        + _f(4, s.diameter_m, 6, 2)
        + _f(2, s.dish_cost_kusd, 5, 1)
        + _f(2, s.lna_k, 6, 0)
        + _f(2, s.lna_cost_kusd, 4, 1)
        + "".join(_f(10, cost, 5, 1) for cost in (s.cost_1_kusd, s.cost_4_kusd, s.cost_8_kusd))
        for s in link.stations
    ]
    if link.fm_noise_pw0p is not None:
        lines.append(_f(14, link.fm_noise_pw0p, 7, 0) + " PW0P")
    return "\n".join(lines) + "\n"
