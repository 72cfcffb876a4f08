import dataclasses
import inspect
import math
import pickle

import numpy as np
import pytest

from satenlace.core.errors import InputError
from satenlace.core.leaves import leaves
from satenlace.core.result import (
    Origin,
    Record,
    Result,
    Solution,
    built_when_read,
    hidden,
    later,
    line,
    lines,
    plain,
)
from satenlace.core.rows import Rows, table
from satenlace.core.symbolic import NOTHING
from satenlace.core.trace import Trace


class Point(Record):
    x_m: float = line("X")
    y_m: float = line("Y", default=0.0)


class Answer(Result):
    point: Point | None = line("Point", default=None, lazy=True)
    losses_db: dict | None = line("Losses", default=None)
    curve: tuple = line("Curve", bulk=True, default=())
    costly: Point | None = line("Costly", costly=True, default=None)
    _note: str = hidden(default="")


def test_a_record_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Point(x_m=1.0).x_m = 2.0


@pytest.mark.parametrize(("fields", "name"), [({}, "x_m"), ({"x_m": 1.0, "z_m": 1.0}, "z_m")])
def test_a_missing_or_unknown_field_is_named(fields, name):
    with pytest.raises(TypeError, match=name):
        Point(**fields)


def test_a_constructor_shows_its_fields():
    shown = {name: p.default for name, p in inspect.signature(Point).parameters.items()}
    assert shown == {"x_m": inspect.Parameter.empty, "y_m": 0}


@pytest.mark.parametrize("value", [np.float64(2), np.float32(2), np.array(2.0)])
def test_numpys_single_values_become_floats(value):
    assert repr(Point(x_m=value)) == "Point(x_m=2.0, y_m=0.0)"


@pytest.mark.parametrize("value", [math.nan, -math.inf, np.float64("nan"), np.array([1, math.inf])])
def test_a_number_must_be_finite(value):
    with pytest.raises(InputError, match="finite x_m") as caught:
        Point(x_m=value)
    assert np.array_equal(caught.value._where, ~np.isfinite(value))


def test_hidden_fields_are_no_part_of_the_answer():
    assert list(lines(Answer)) == ["point", "losses_db", "curve", "costly"]
    assert len({Answer(_note="a"), Answer(_note="b")}) == 1
    assert Answer() != Answer(point=Point(x_m=1.0))


def test_a_costly_part_is_worked_out_once_and_only_when_read():
    calls = []
    answer = Answer(costly=later(lambda: calls.append(1) or Point(x_m=3.0)))
    copy = answer._with(_note="copy")
    list(leaves(answer, costly=False))
    assert (calls, answer._note) == ([], "")
    assert (answer.costly.x_m, copy.costly.x_m, calls) == (3, 3, [1])
    assert pickle.loads(pickle.dumps(answer)).costly == Point(x_m=3.0)


def test_lines_are_built_when_read_and_hold_no_missing_value_of_a_later_trace():
    calls = []
    answer = Answer(point=built_when_read(lambda: calls.append(1) or Point(x_m=NOTHING)))
    assert calls == []
    with Trace().running():
        assert (answer.point.x_m, answer.point.y_m, calls) == (None, 0, [1])
    assert "point.y_m" in [leaf.path for leaf in leaves(answer, costly=False)]


def test_a_trace_builds_lines_at_once():
    with Trace().running():
        answer = Answer(point=built_when_read(lambda: Point(x_m=NOTHING)))
    assert answer.point.x_m is NOTHING


def test_leaves_have_dotted_paths():
    answer = Answer(point=Point(x_m=1.0), losses_db={"a.b": 2.0}, curve=table(Point, x_m=[3.0]))
    assert [(leaf.path, leaf.name, leaf.value) for leaf in leaves(answer)] == [
        ("point.x_m", "x_m", 1),
        ("point.y_m", "y_m", 0),
        ("losses_db.a.b", "losses_db", 2),
        ("curve.0.x_m", "x_m", 3),
        ("curve.0.y_m", "y_m", 0),
        ("costly", "costly", None),
    ]
    assert "costly" not in [leaf.path for leaf in leaves(answer, blank=False)]
    assert not any("curve" in leaf.path for leaf in leaves(answer, bulk=False))


def test_a_document_is_plain_data():
    origin = Origin("test", {"list": (1, 2)})
    document = Answer(point=Point(x_m=1.0), solution=Solution("k", 2), _origin=origin).to_dict()
    del document["version"]
    assert document == {
        "study": "test",
        "format": 1,
        "inputs": {"list": [1, 2]},
        "warnings": [],
        "solution": {"key": "k", "value": 2},
        "results": {"point": {"x_m": 1, "y_m": 0}, "losses_db": None, "curve": [], "costly": None},
    }


def test_rows_read_like_a_tuple_across_batches(monkeypatch):
    monkeypatch.setattr(Rows, "BATCH", 3)
    rows = Rows(7, Point, lambda chosen, _: {"x_m": (chosen**2.0).tolist()})
    points = tuple(Point(x_m=float(i * i)) for i in range(7))
    assert (tuple(rows), rows[-1], rows[5:1:-2]) == (points, points[-1], points[5:1:-2])
    assert [batch["x_m"] for batch in rows.batches()] == [[0, 1, 4], [9, 16, 25], [36]]
    assert pickle.loads(pickle.dumps(rows)) == points
    assert plain(rows)[2] == {"x_m": 4, "y_m": 0}
    with pytest.raises(IndexError):
        rows[7]
