import copy

import pytest

from satenlace.core import golden
from satenlace.verify.check import judge
from satenlace.verify.figures import check_source


@pytest.mark.parametrize("source", ["1978", "1984", "1985", "bent-pipe", "intermod"])
def test_every_figure_matches_or_is_a_known_difference(source):
    checks = check_source(source)
    assert checks
    assert [check for check in checks if check.status == "FAILS"] == []


def test_what_counts_as_a_match():
    assert [judge("x", "1.20", value).status for value in (1.204, 1.206, None)] == [
        "match",
        "FAILS",
        "FAILS",
    ]
    known = {"expected": "1.3", "reason": "why"}
    assert [judge("x", "1.20", value, **known).status for value in (1.31, 1.4, 1.2)] == [
        "known",
        "FAILS",
        "FAILS",
    ]
    assert judge("x", "1.20", 1.3, expected="1.3").status == "FAILS"


def test_the_command_fails_on_a_wrong_figure(command, monkeypatch):
    assert command("verify").status == 0
    changed, read = copy.deepcopy(golden.read("1985")), golden.read
    changed["group"][0]["figures"][0]["printed"] = "9.7"
    monkeypatch.setattr(golden, "read", lambda name: changed if name == "1985" else read(name))
    ran = command("verify")
    assert ran.status == 1
    assert "1 fail." in ran.out
