"""A year of Sun transits."""

from timing import best_s

import satenlace


def sun_transits(show):
    source, year = satenlace.example("ku-tv"), {"downlink.sun_transits.year": 2027}
    seconds = best_s(lambda: satenlace.run(source, year).sun_transits)
    show("A year of Sun transits, with its budget", f"{seconds * 1e3:.1f} ms")
