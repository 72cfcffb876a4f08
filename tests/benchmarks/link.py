"""The one link that every tool computes."""

import numpy as np

LINK = {
    "study": "budget",
    "carrier": {"bit_rate_bps": 1e6, "required_ebn0_db": 9.6},
    "downlink": {
        "frequency_mhz": 2250,
        "altitude_km": 550,
        "elevation_deg": 10,
        "transmitter": {"power_w": 2, "feed_loss_db": 1, "gain_dbi": 3},
        "receiver": {"gain_dbi": 35, "system_noise_k": 200},
    },
}


def bare_numpy(elevation_deg):
    """The lines of that budget that depend on elevation."""
    radius, rise = 6378137.0, 6378137.0 * np.sin(np.radians(elevation_deg))
    distance = np.sqrt(rise**2 + (radius + 550e3) ** 2 - radius**2) - rise
    loss = 20 * np.log10(4 * np.pi * 2250e6 / 299792458 * distance)
    eirp = 10 * np.log10(2) - 1 + 3
    cn0 = eirp + 35 - 10 * np.log10(200 * 1.380649e-23) - loss
    return {
        "distance_km": distance / 1e3,
        "free_space_loss_db": loss,
        "flux_dbw_m2": eirp + 10 * np.log10(4 * np.pi * (2250e6 / 299792458) ** 2) - loss,
        "received_power_dbw": eirp + 35 - loss,
        "cn0_dbhz": cn0,
        "ebn0_db": cn0 - 60,
        "margin_db": cn0 - 69.6,
    }
