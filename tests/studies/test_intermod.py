import itertools
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from satenlace import rf
from support import near, refusal, run, warned

CUBIC = {"model": "taylor", "k1": 10, "k3": -0.03}


def study(amplifier=CUBIC, order=3, **carriers):
    return run({"study": "intermod", "order": order, "carriers": carriers, "amplifier": amplifier})


def brute_force(frequencies, amplitudes):
    lines = defaultdict(lambda: np.zeros(4))
    for a, b in itertools.combinations_with_replacement(range(len(frequencies)), 2):
        for c in set(range(len(frequencies))) - {a, b}:
            size = 0.03 * (0.75 if a == b else 1.5) * amplitudes[a] * amplitudes[b] * amplitudes[c]
            lines[abs(frequencies[a] + frequencies[b] - frequencies[c])] += [
                a == b,
                a != b,
                size,
                size**2,
            ]
    return dict(sorted(lines.items()))


@given(
    st.sampled_from([12, 40, 100_000]), st.sampled_from([1, 10**6]), st.integers(0, 3), st.data()
)
def test_against_brute_force(span, lowest, reach, data):
    """Small spans take the convolution, wide ones the enumeration, and low ones fold at zero."""
    khz = data.draw(
        st.lists(st.integers(lowest, lowest + span), min_size=2, max_size=8, unique=True)
    )
    volts = [10 ** data.draw(st.floats(-5, 0)) for _ in khz]
    result = study(frequencies_khz=khz, amplitude_v=volts, bandwidth_khz=2 * reach)
    expected, strongest = brute_force(khz, volts), max(c.output_v for c in result.carriers)
    assert [line.frequency_mhz * 1e3 for line in result.lines] == near(list(expected), 1e-6)
    for line, (where, (two, three, size, power)) in zip(
        result.lines, expected.items(), strict=True
    ):
        assert (line.two_tone_products, line.triple_beat_products) == (two, three)
        assert line.amplitude_v == pytest.approx(size, rel=1e-9, abs=0)
        assert line.level_dbc == near(10 * np.log10(power / strongest**2))
        assert len(set(line.origins)) == min(two + three, 3)
        for origin in line.origins:
            terms = origin.replace("−", " -1*").replace("+", " 1*").replace("2f", "2*f").split()
            parts = [term.rpartition("*") for term in terms]
            assert (
                abs(sum(int(times or 1) * khz[int(name[1:]) - 1] for times, _, name in parts))
                == where
            )
    for carrier, own in zip(result.carriers, khz, strict=True):
        two, three, _, power = sum(
            (v for f, v in expected.items() if abs(f - own) <= reach), np.zeros(4)
        )
        assert (carrier.two_tone_products, carrier.triple_beat_products) == (two, three)
        assert carrier.c_im_db == (
            near(10 * np.log10(carrier.output_v**2 / power)) if power else None
        )
    assert result.meets_lemma == all(v[0] + v[1] == 1 and f not in khz for f, v in expected.items())


@pytest.mark.parametrize("k5", [0, 2e-5])
def test_against_an_fft_of_real_tones(k5):
    bins, volts = [10_000, 10_001, 10_011, 10_121], [2, 1.5, 1, 0.5]
    times = np.arange(1 << 17) / (1 << 17)
    x = sum(v * np.cos(2 * np.pi * f * times) for f, v in zip(bins, volts, strict=True))
    heard = abs(np.fft.rfft(10 * x - 0.03 * x**3 + k5 * x**5)) * 2 / len(times)
    result = study(CUBIC | {"k5": k5}, 5 if k5 else 3, frequencies_hz=bins, amplitude_v=volts)
    ours = np.zeros_like(heard)
    for line in result.lines:
        ours[round(line.frequency_mhz * 1e6)] = line.amplitude_v
    ours[bins] = [carrier.output_v for carrier in result.carriers]
    assert ours[9000:11000] == near(heard[9000:11000], 1e-9)


def test_a_tubes_two_tone_products_are_those_of_the_amplifier_study():
    result = study({"model": "saleh"}, frequencies_mhz=[100, 101], input_backoff_db=10)
    alone = run({"study": "amplifier", "input_backoff_db": 10, "amplifier": {"model": "saleh"}})
    assert result.carrier_to_largest_line_db == near(alone.two_carriers.two_tone_ci_db, 0.01)


def test_many_carriers_tend_to_gaussian_drive():
    # A centre carrier takes 3/4 of the density that the whole distortion would have in band.
    result = study(
        {"model": "saleh"}, count=400, first_frequency_mhz=4000, spacing_khz=45, input_backoff_db=30
    )
    total_db = rf.operating_point(rf.Saleh(), 30, "many").total_c_im_db
    assert result.worst_c_im_db == near(total_db - 10 * np.log10(0.75), 0.1)


@pytest.mark.parametrize(
    "carriers",
    [
        {"frequencies_ghz": [1.1, 1.2, 1.3]},
        {"frequencies_hz": [1.1e9, 1.2e9, 1.3e9]},
        {"frequencies_mhz": np.linspace(1000, 1100, 7)[1:4]},
        {"count": 3, "first_frequency_ghz": 1.1, "spacing_mhz": 1 / 3},
    ],
)
def test_coincidence_does_not_depend_on_rounding(carriers):
    result = study(**carriers, amplitude_v=2)
    assert (len(result.lines), result.collision_count) == (7, 5)
    assert result.worst_c_im_db == near(34.495, 1e-3)


def test_the_1978_transponders_800_carriers():
    result = study(count=800, first_frequency_mhz=3700, spacing_khz=45, amplitude_v=0.05)
    assert result.product_count == 255_680_000
    assert (result.carriers[399].two_tone_products, result.carriers[399].triple_beat_products) == (
        399,
        239_001,
    )


def test_limits_and_ranges():
    scattered = list(1000 + np.random.default_rng(0).random(201))
    base = {"study": "intermod", "amplifier": CUBIC}
    assert "channel raster" in refusal(
        base, {"carriers": {"frequencies_mhz": scattered, "amplitude_v": 0.01}}
    )
    assert "same frequency" in refusal(
        base, {"carriers": {"frequencies_mhz": [5, 5], "amplitude_v": 1}}
    )
    assert "saturates" in refusal(
        base, {"carriers": {"frequencies_mhz": [5, 6], "amplitude_v": 20}}
    )
    assert "3 values for 2" in refusal(
        base, {"carriers": {"frequencies_mhz": [5, 6], "amplitude_v": [1, 1, 1]}}
    )
    assert warned(study(frequencies_mhz=[100, 250], amplitude_v=1), "octave")
    assert warned(
        study({"model": "saleh"}, frequencies_mhz=[100, 101, 103], input_backoff_db=0),
        "orders above 3",
    )
