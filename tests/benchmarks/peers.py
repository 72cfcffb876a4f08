"""The link of link.py in each peer. Runs in the peers' own environment, and takes turns with us.

Each peer's model is built once, outside the timing, as our scenario is loaded once.
"""

import math

from timing import serve_turns


def opensatcom():
    from opensatcom.antenna.parametric import ParametricAntenna
    from opensatcom.core import models
    from opensatcom.geometry.slant import slant_range_m
    from opensatcom.link.engine import DefaultLinkEngine
    from opensatcom.propagation import FreeSpacePropagation

    inputs = models.LinkInputs(
        tx_terminal=models.Terminal("satellite", 0, 0, 550e3),
        rx_terminal=models.Terminal("station", 0, 0, 0, system_noise_temp_k=200),
        scenario=models.Scenario("link", "downlink", 2250e6, 1e6, "RHCP", "ebn0_db", 9.6),
        tx_antenna=ParametricAntenna(gain_dbi=3),
        rx_antenna=ParametricAntenna(gain_dbi=35),
        propagation=FreeSpacePropagation(),
        rf_chain=models.RFChainModel(tx_power_w=2, tx_losses_db=1, rx_noise_temp_k=200),
    )
    engine, weather = DefaultLinkEngine(), models.PropagationConditions()
    return lambda: (
        engine.evaluate_snapshot(10, 0, slant_range_m(0, 550e3, 10), inputs, weather).cn0_dbhz
    )


def pylink_satcom():
    import pylink

    lossless = dict.fromkeys(
        [
            "atmospheric_loss_db",
            "ionospheric_loss_db",
            "rain_loss_db",
            "polarization_mismatch_loss_db",
        ],
        0,
    )
    model = pylink.DAGModel(
        [
            pylink.Geometry(550, 550, min_elevation_deg=10),
            pylink.Antenna(gain=3, is_rx=False),
            pylink.Antenna(gain=35, is_rx=True),
            pylink.Interconnect(rf_chain=[pylink.Element(-1, 1, "feed")], is_rx=False),
            pylink.Interconnect(is_rx=True),
            pylink.Transmitter(tx_power_at_pa_dbw=10 * math.log10(2)),
            pylink.Receiver(rf_chain=[pylink.Element(30, 0, "LNA")]),
            pylink.Channel(center_freq_mhz=2250, bitrate_hz=1e6, **lossless),
            pylink.Modulation(perf=[pylink.Code("BPSK", 1, 1, 9.6)]),
            pylink.LinkBudget(rx_antenna_noise_temp_k=200),
        ]
    )

    def budget():
        model.clear_cache()
        return model.cn0_db if math.isfinite(model.link_margin_db) else None

    return budget


def spacelink():
    import astropy.units as u
    from spacelink.core import noise, path

    def budget():
        # It has no orbit geometry, so the range is worked out here.
        radius, rise = 6378137, 6378137 * math.sin(math.radians(10))
        distance = (math.sqrt(rise**2 + (radius + 550e3) ** 2 - radius**2) - rise) * u.m
        loss_db = path.free_space_path_loss(distance, 2250 * u.MHz).value
        density = noise.noise_power_density(200 * u.K).to_value(u.W / u.Hz)
        cn0_dbhz = 10 * math.log10(2 / density) - 1 + 3 + 35 - loss_db
        noise.cn0_to_ebn0(cn0_dbhz * u.dB(u.Hz), 1 * u.MHz)
        return cn0_dbhz

    return budget


def intermod_library():
    from intermod_library.intermod_library import intermod_table

    carriers_mhz = [3700 + 0.045 * index for index in range(100)]
    return lambda: len(intermod_table(carriers_mhz, 3, 3690, 3715))


budgets = {"opensatcom": opensatcom(), "pylink-satcom": pylink_satcom(), "spacelink": spacelink()}
serve_turns(budgets | {"intermod-library": intermod_library()})
