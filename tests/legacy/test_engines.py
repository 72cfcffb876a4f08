"""The two engines against each other, and each against laws that hold whatever the code."""

import dataclasses
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from satenlace import InputError, legacy
from satenlace.legacy import fortran
from support import near, same

ENGINES = pytest.mark.parametrize("engine", ["fortran", "python"])


def decades(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: 10**power)


satellites = st.builds(
    legacy.Satellite,
    saturation_flux_dbw_m2=st.floats(-100, -65),
    saturation_eirp_dbw=st.floats(15, 60),
    gt_dbk=st.floats(-20, 15),
    receive_gain_dbi=st.floats(15, 40),
    transmit_gain_dbi=st.floats(15, 40),
    reference_receive_gain_dbi=st.none() | st.floats(15, 40),
    reference_transmit_gain_dbi=st.none() | st.floats(15, 40),
    bandwidth_hz=decades(1e6, 5e8),
    uplink_distance_m=decades(1e7, 5e7),
    downlink_distance_m=decades(1e6, 5e7),
    mean_distance_m=decades(1e7, 5e7),
    uplink_frequency_hz=decades(1e9, 3e10),
    downlink_frequency_hz=decades(1e9, 3e10),
    reference_uplink_frequency_hz=st.none() | decades(1e9, 3e10),
    input_backoff_db=st.integers(1, 20),
)
systems = st.builds(
    legacy.System,
    required_cn_db=st.floats(-10, 15),
    implementation_loss_db=st.floats(0, 3),
    fm=st.booleans(),
    threshold_loss_db=st.floats(0, 3),
    max_tone_dbm0=st.floats(-5, 10),
    top_audio_hz=decades(1e3, 2e4),
    peak_deviation_hz=decades(1e3, 1e5),
    intermod_penalty=decades(0.5, 10),
)
networks = st.builds(
    legacy.Network,
    channels=st.integers(1, 5000),
    activity=st.floats(0.05, 1),
    noise_bandwidth_hz=decades(1e3, 1e6),
    uplink_loss_db=st.floats(0, 6),
    downlink_loss_db=st.floats(0, 6),
    transmit_efficiency=st.floats(0.2, 1),
    receive_efficiency=st.floats(0.2, 1),
    other_noise_k=st.floats(0, 100),
    max_diameter_m=decades(3, 100),
    min_system_noise_k=st.floats(100, 300),
)


def inverse(level_db):
    return 10 ** (-level_db / 10)


def room(link, system):
    """The share of the allowed noise that is left for the downlink."""
    allowed = inverse(system.required_cn_db + system.implementation_loss_db)
    return 1 - (inverse(link.cn_up_db) + inverse(link.cn_im_db)) / allowed


@settings(max_examples=300)
@given(satellites, systems, networks)
def test_the_engines_agree(satellite, system, network):
    compiled, twin = (
        legacy.run_link(satellite, system, network=network, engine=e) for e in ("fortran", "python")
    )
    # Levels near 200 dB round at 3e-14 dB; a few dozen steps stay under 1e-12. Subtracting the
    # other noises then magnifies that by one over the room that they leave.
    assume(abs(room(twin, system)) > 1e-6)
    tolerance = 1e-12 / min(abs(room(twin, system)), 1)
    for name in ("eirp_dbw", "cn_up_db", "cn_im_db", "cn_down_db", "gt_dbk"):
        assert getattr(compiled, name) == near(getattr(twin, name), tolerance)
    assert compiled.fm_noise_pw0p == same(twin.fm_noise_pw0p, tolerance)
    for ours, theirs in zip(compiled.stations, twin.stations, strict=True):
        ours, theirs = (
            dataclasses.replace(s, lna_k=s.lna_k + network.other_noise_k) for s in (ours, theirs)
        )
        assert vars(ours) == same(vars(theirs), 10 * tolerance)


@given(satellites, systems, networks)
def test_the_twins_listing_is_the_batch_programs(satellite, system, network):
    deck = "".join(
        f"{name} {value!r}\n" for name, value in fortran.cards(satellite, system, network).items()
    )
    twin = legacy.run_link(satellite, system, network=network, engine="python")
    assert fortran.run_batch(f"{deck}BOIL {satellite.input_backoff_db}\n") == twin.listing()


@ENGINES
@given(satellites, systems, networks)
def test_laws(engine, satellite, system, network):
    link = legacy.run_link(satellite, system, network=network, engine=engine)
    assume(abs(room(link, system)) > 1e-6)
    assert link.feasible == (room(link, system) > 0)
    if not link.feasible:
        return
    total = inverse(link.cn_up_db) + inverse(link.cn_im_db) + inverse(link.cn_down_db)
    assert -10 * math.log10(total) == near(system.required_cn_db + system.implementation_loss_db)
    for station in link.stations:
        # The listing's two values of pi are within a millionth of the true one.
        across = math.pi * station.diameter_m / 3e8
        eirp_w = (
            station.power_w
            * network.transmit_efficiency
            * (across * satellite.uplink_frequency_hz) ** 2
        )
        gain = network.receive_efficiency * (across * satellite.downlink_frequency_hz) ** 2
        assert 10 * math.log10(eirp_w) == near(link.eirp_dbw, 1e-6)
        assert 10 * math.log10(gain / (station.lna_k + network.other_noise_k)) == near(
            link.gt_dbk, 1e-5
        )
    stronger = dataclasses.replace(satellite, saturation_eirp_dbw=satellite.saturation_eirp_dbw + 1)
    assert legacy.run_link(stronger, system, network=network, engine=engine).gt_dbk < link.gt_dbk


@pytest.mark.parametrize(
    "change", [{"activity": 50}, {"channels": 1.5}, {"other_noise_k": 200}, {"channels": "8"}]
)
def test_bad_data_is_refused_when_it_is_made(change):
    with pytest.raises(InputError, match=next(iter(change))):
        dataclasses.replace(legacy.NETWORK_1978, **change)
