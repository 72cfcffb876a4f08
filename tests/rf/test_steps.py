"""Functions that are level between their changes."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from satenlace.rf.crossings import Steps, joined

# Whole times, so that changes often fall together, within one part and between parts.
CHANGES = st.lists(st.tuples(st.integers(0, 8), st.integers(0, 3)), max_size=8)


def steps(first, changes):
    changes = sorted(changes, key=lambda change: change[0])
    times_s = np.array([time_s for time_s, _ in changes], float)
    return Steps(times_s, np.array([first, *(value for _, value in changes)]))


@given(st.lists(st.builds(steps, st.integers(0, 3), CHANGES), min_size=1, max_size=3))
def test_joined_parts_give_the_operation_at_every_time_and_no_idle_change(parts):
    found, times_s = joined(lambda *values: sum(values), *parts), np.arange(-1, 10, 0.5)
    assert found.at(times_s).tolist() == sum(part.at(times_s) for part in parts).tolist()
    assert np.all(np.diff(found.times_s) > 0)
    assert np.all(np.diff(found.values) != 0)
