"""The printed figures are in golden/. These are the relations between them."""

import math

from support import near, refusal, run, warned


def test_delta_modulation_gains_15_db_an_octave_until_errors_take_over():
    slow, fast = (run("voice", {"delta.sample_rate_khz": khz}).delta for khz in (32, 64))
    assert slow.tone_to_quantizing_noise_db == near(34.79, 0.005)
    assert fast.tone_to_quantizing_noise_db - slow.tone_to_quantizing_noise_db == near(
        50 * math.log10(2)
    )
    assert fast.tone_to_noise_db - slow.tone_to_noise_db < 10


def test_fm_above_threshold_is_the_straight_line():
    fm = run("voice", {"fm.cn_db": 20}).fm
    assert fm.tone_to_noise_db == near(20 + 10 * math.log10(3 * (15.6 / 3.4) ** 2 * 38.4 / 6.8))
    assert fm.noise_pw0p == near(1e9 * 10 ** ((5 - fm.tone_to_noise_db - 25) / 10))


def test_a_pll_moves_the_knee_and_not_the_line():
    def loss_db(demodulator, cn_db):
        return run("voice", {"fm.demodulator": demodulator, "fm.cn_db": cn_db}).fm.threshold_loss_db

    assert loss_db("pll", 6.5) == near(loss_db("discriminator", 9))
    assert loss_db("discriminator", 10) == near(1.375, 5e-4)


def test_noise_that_is_all_intermodulation_costs_the_whole_penalty():
    white, shaped = (run("voice", {"fm.intermod_fraction": share}).fm for share in (0, 1))
    assert white.tone_to_noise_db - shaped.tone_to_noise_db == near(white.intermod_penalty_db)


def test_the_coded_system_is_marked_as_quoted():
    assert "quoted" in run("voice").delta.systems["delta-coded-qpsk"].basis
    assert (
        run("voice", {"delta.bit_error_rate": 1e-6})
        .delta.systems["delta-coded-qpsk"]
        .required_cn_db
        is None
    )


def test_ranges():
    assert warned(run("voice", {"fm.cn_db": 6}), "under the threshold")
    assert warned(run("voice", {"fm.if_bandwidth_khz": 25}), "Carson")
    assert "needs delta, fm or telegraph" in refusal({"study": "voice"})
