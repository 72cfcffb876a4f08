import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satenlace.rf.plan import rulers, search
from support import refusal, run


def plan(carriers, slots, **keys):
    return run({"study": "plan", "carriers": carriers, "slots": slots, **keys})


def worst_weight(slots):
    weights = dict.fromkeys(slots, 0)
    for a, b in itertools.combinations_with_replacement(slots, 2):
        for c in slots:
            if c not in (a, b) and a + b - c in weights:
                weights[a + b - c] += 1 if a == b else 4
    return max(weights.values())


def is_ruler(marks):
    gaps = [b - a for a, b in itertools.combinations(marks, 2)]
    return len(set(gaps)) == len(gaps) and min(gaps) > 0


def test_the_published_rulers():
    lengths = [1, 3, 6, 11, 17, 25, 34, 44, 55, 72, 85, 106, 127, 151, 177, 199, 216, 246, 283, 333]
    lengths += [356, 372, 425, 480, 492, 553, 585]
    assert [(len(r), r[-1]) for r in rulers.SHORTEST] == list(enumerate(lengths, 2))
    assert all(map(is_ruler, rulers.SHORTEST))


@pytest.mark.parametrize(
    ("carriers", "slots"), [(2, 2), (8, 35), (12, 86), (28, 586), (40, 1400), (100, 9500)]
)
def test_a_ruler_is_used_where_one_fits(carriers, slots):
    result = plan(carriers, slots)
    assert is_ruler(result.occupied_slots)
    assert (len(result.occupied_slots), result.worst_weight, result.gain_db) == (carriers, 0, None)
    assert result.occupied_slots[-1] <= slots
    assert result.proven_best


@settings(max_examples=40)
@given(st.integers(2, 13), st.data())
def test_small_cases_against_trying_every_plan(slots, data):
    order = data.draw(st.permutations(range(1, slots + 1)))
    barred = order[: data.draw(st.integers(0, min(2, slots - 1)))]
    usable = order[len(barred) :]
    carriers = data.draw(st.integers(1, min(7, len(usable))))
    pinned = usable[: data.draw(st.integers(0, min(2, carriers)))]
    result = plan(carriers, slots, barred_slots=barred, pinned_slots=pinned)
    allowed = [p for p in itertools.combinations(sorted(usable), carriers) if set(pinned) <= set(p)]
    assert result.occupied_slots in allowed
    assert (
        result.worst_weight
        == worst_weight(result.occupied_slots)
        == min(map(worst_weight, allowed))
    )
    assert result.proven_best


def test_the_exact_search_improves_on_a_poor_start(monkeypatch):
    monkeypatch.setattr(search, "_rounds", lambda *_: iter(()))
    assert plan(8, 20).worst_weight == 12


@pytest.mark.parametrize(
    ("carriers", "slots", "plain_annealer"), [(20, 40, 175), (40, 100, 637), (400, 800, 94_745)]
)
def test_large_cases_match_a_plain_annealer(carriers, slots, plain_annealer):
    result = plan(carriers, slots, engine="fortran")
    assert result.worst_weight <= plain_annealer
    assert not result.proven_best
    if carriers < 100:
        assert result.worst_weight == worst_weight(result.occupied_slots)
        assert result.gain_db == pytest.approx(
            10 * np.log10(worst_weight(range(carriers)) / result.worst_weight)
        )


@pytest.mark.parametrize(("carriers", "slots"), [(20, 41), (60, 300)])
def test_the_twin_finds_the_very_same_plan(carriers, slots):
    keys = {"effort": 0.005, "barred_slots": [3, 4, slots], "pinned_slots": [2, 17]}
    compiled, twin = (plan(carriers, slots, engine=e, **keys) for e in ("fortran", "python"))
    assert compiled.occupied_slots == twin.occupied_slots
    assert {2, 17} <= set(twin.occupied_slots)
    assert not {3, 4, slots} & set(twin.occupied_slots)
    assert plan(carriers, slots, seed=2, **keys).occupied_slots != twin.occupied_slots


def test_ctrl_c_keeps_the_best_so_far(monkeypatch):
    rounds, seen = search._rounds, []

    def interrupted(*arguments):
        for found in itertools.islice(rounds(*arguments), 3):
            seen.append(found[1])
            yield found
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "_rounds", interrupted)
    result = plan(40, 100)
    assert (result.interrupted, result.proven_best, result.worst_weight) == (True, False, min(seen))


def test_real_frequencies():
    result = plan(3, 4, first_frequency_ghz=3.7, spacing_khz=45)
    assert [carrier.frequency_mhz for carrier in result.carriers] == [3700, 3700.045, 3700.135]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"carriers": 23}, "only 22 slots"),
        ({"pinned_slots": 12}, "both"),
        ({"barred_slots": 25}, "count from 1"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal("plan", changes)
