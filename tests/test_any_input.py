"""Whatever a study is fed, the outcome is a finite answer or a clear error."""

import json
import math
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satenlace
from satenlace.scenario.keys import keys
from satenlace.studies import study
from support import EXAMPLES

NONSENSE = [
    math.nan,
    math.inf,
    -1e300,
    0,
    -1,
    True,
    "",
    "many",
    "3,5",
    "2 km",
    [],
    {},
    [[1]],
    10**400,
]
# Keep each run short. These limits are about time alone.
QUICK = {
    "iot-cubesat": {"orbit.days": 2, "simulation.bursts": 1000},
    "ku-tv": {"downlink.rain": None},
    "uhf-passes": {"orbit.days": 1},
    "relay": {"orbit.days": 0.2},
    "x-band-imager": {"orbit.days": 0.5},
    "imaging-fleet": {"orbit.days": 0.2},
    "iot-constellation": {"orbit.days": 0.1, "coverage_map.step_deg": 30},
    "ka-broadband": {"carrier.adaptive": "dvb-s2"},
    "s-band-mission": {"tolerance.samples": 1000},
    "plan": {"effort": 0.002},
}
CEILINGS = {
    "effort": 0.01,
    "days": 3,
    "samples": 2000,
    "bursts": 2000,
    "count": 300,
    "slots": 400,
    "channels": 400,
}


def places(model, table, prefix=""):
    """Every key that a scenario has, and every key that its tables could have."""
    for name, key in keys(model).items():
        path, value = prefix + name, table.get(name)
        if path != "study":
            yield path, key
        if key.section and value is not None:
            inner = {"": value}
            if key.container:
                inner = {
                    f"{k}.": v
                    for k, v in (value.items() if key.container is dict else enumerate(value[:2]))
                }
            for part, item in inner.items():
                yield from places(key.section, item, f"{path}.{part}")


def in_range(key):
    low, high = key.spec.bounds
    high = min(high, CEILINGS.get(key.name, high))
    if key.kind is int:
        return st.integers(int(low), int(min(high, low + 30))) | st.integers(int(low), int(high))
    plausible = st.floats(max(low, -30), min(high, max(low, 0) + 100))
    spread = st.floats(low, high)
    if low > 0:
        spread = st.floats(math.log(low), math.log(high)).map(math.exp)
    return st.one_of(plausible, spread, st.sampled_from([low, high]))


def values(key):
    if key.numeric:
        sound = in_range(key)
    elif key.spec.choices:
        sound = st.sampled_from(list(key.spec.choices))
    else:
        sound = (
            st.just({})
            if key.section
            else st.booleans()
            if key.kind is bool
            else st.text(max_size=5)
        )
    if key.container is list:
        sound = st.lists(sound, min_size=1, max_size=5)
    elif key.container is dict:
        sound = st.dictionaries(st.text(max_size=3), sound, max_size=2)
    return st.one_of(sound, sound, sound, st.none(), st.sampled_from(NONSENSE))


@cache
def start(name):
    """A scenario, and the strategy that picks its keys."""
    if name == "legacy":
        tables = {"satellite_data": {}, "system_data": {}, "network": {}}
        base = satenlace.load({"study": "legacy", "system": 4, **tables})
    else:
        base = satenlace.load(satenlace.example(name), QUICK.get(name))
    table = base.to_dict()
    choices = list(places(study(base.study).model, table))
    present = [place for place in choices if base._draft.locate(place[0]).read(table) is not None]
    numbers = [place for place in present if place[1].numeric]
    groups = (numbers, numbers, present, choices)
    return base, st.one_of(*(st.sampled_from(group) for group in groups if group))


@pytest.mark.parametrize("name", [*EXAMPLES, "legacy"])
@settings(max_examples=25)
@given(data=st.data())
def test_an_answer_or_a_clear_error(name, data):
    base, picks = start(name)
    changes = {
        path: data.draw(values(key), path)
        for path, key in data.draw(st.lists(picks, min_size=1, max_size=3))
    }
    try:
        result = satenlace.run(base, changes)
    except satenlace.SatenlaceError as error:
        problems = error.problems
    else:
        document = json.loads(satenlace.render(result, "json"))  # refuses a NaN
        assert satenlace.load(document).to_dict() == document["inputs"]
        assert satenlace.render(result, "text").strip()
        result._figures()
        return
    assert problems
    assert all(len(problem) > 15 and problem.rstrip()[-1] in ".?0" for problem in problems)
