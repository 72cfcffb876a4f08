"""What docs/reconstruction.md says of the TWT table."""

import dataclasses

import numpy as np
import pytest

from satenlace import legacy, rf
from satenlace.core.twt import INTELSAT_IV
from satenlace.verify import tables
from support import near


def test_the_estimated_rows_are_salehs_tube_through_the_recovered_point():
    point = rf.operating_point(rf.Saleh(), np.arange(1.0, 21), "many")
    for row, output_db, c_im_db in zip(
        INTELSAT_IV, point.output_backoff_db - 0.830, point.total_c_im_db + 0.336, strict=True
    ):
        expected = (
            (2.30, 13.70)
            if row.standing == "constrained"
            else (row.output_backoff_db, row.total_c_im_db)
        )
        assert (output_db, c_im_db) == near(expected, 0.006)


@pytest.mark.parametrize("row", [(2.78, 14.8), (2.80, 14.8), (2.79, 14.79), (2.79, 14.81)])
def test_the_printed_rows_allow_no_other_last_digit_at_7_db(row, monkeypatch):
    nudged = dataclasses.replace(legacy.SATELLITE_A, twt=(legacy.TwtRow(7, *row),))
    monkeypatch.setattr(
        tables, "run_link", lambda s, n, engine: legacy.run_link(nudged if s == "A" else s, n)
    )
    assert any(check.status != "match" for check in tables.check_tables()[0])


@pytest.mark.parametrize(
    ("satellite", "system", "best_db"),
    [("A", 1, 7), ("A", 2, 7), ("A", 3, 4), ("A", 4, 7), ("A", 5, 6), ("B", 3, 4)],
)
def test_the_back_off_of_least_gt(satellite, system, best_db):
    assert (
        min(range(1, 21), key=lambda db: legacy.run_link(satellite, system, db).gt_dbk or np.inf)
        == best_db
    )
