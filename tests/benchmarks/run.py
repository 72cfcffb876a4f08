"""Every figure of docs/benchmarks.md, side by side in one run. Use `make benchmark`.

`run.py fleets passes` runs just those sections. The peers go into an environment of their own,
under build/ or at PEERS_VENV.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from functools import cache, partial
from pathlib import Path

import numpy as np
from fleets import fleets, ten_thousand  # noqa: F401
from flight import flight, hundred_stations  # noqa: F401
from sun import sun_transits
from timing import best_s, in_turns, served_turns, turn_s
from weather import weather

import satenlace
from link import LINK, bare_numpy
from satenlace import legacy
from workbench import drag

HERE = Path(__file__).parent
PEERS = ["opensatcom==0.7.0", "pylink-satcom==0.9", "spacelink==0.1.12", "intermod-library==0.8.0"]
PEERS += ["lox-space==0.1.0a51", "brahe==1.8.0", "skyfield"]
MILLION = {"downlink.elevation_deg": np.linspace(5, 90, 1_000_000)}


def show(what, value):
    print(f"{what:<64}{value}", flush=True)


@cache
def peers_python():
    folder = Path(os.environ.get("PEERS_VENV", HERE.parent.parent / "build/peers"))
    if not folder.exists():
        venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin/pip", "install", "--quiet", *PEERS], check=True)
    return folder / "bin/python"


@cache
def peers(script):
    return json.loads(subprocess.check_output([peers_python(), HERE / script]))


def carriers(count):
    return {
        "study": "intermod",
        "carriers": {
            "count": count,
            "first_frequency_mhz": 3700,
            "spacing_khz": 45,
            "input_backoff_db": 20,
        },
        "amplifier": {"model": "taylor", "k1": 10, "k3": -0.03},
    }


def thousand_sites():
    places = np.random.default_rng(0).uniform([-33, -73], [5, -35], (1000, 2))
    return {
        "study": "data-collection",
        "sites": [{"latitude_deg": lat, "longitude_deg": lon} for lat, lon in places.tolist()],
        "orbit": {"altitude_km": 700, "inclination_deg": 25},
        "station": {"latitude_deg": -15.5, "longitude_deg": -56.1},
        "access": {"min_elevation_deg": 18},
    }


def in_a_process(expression):
    """Seconds for one call, and the process's peak memory."""
    code = (
        f"from run import *\nt = time.perf_counter(); {expression}; print(time.perf_counter() - "
        "t)\n"
    )
    code += "print([row.split()[1] for row in open('/proc/self/status') if 'VmHWM' in row][0])"
    seconds, peak_kb = map(
        float, subprocess.check_output([sys.executable, "-c", code], cwd=HERE).split()
    )
    return f"{seconds:.2f} s, {peak_kb / 1e3:.0f} MB"


def pace():
    """A shared machine's speed changes from minute to minute, and this shows by how much."""
    return f"{best_s(lambda: sum(i * i for i in range(10_000))) * 1e6:.0f} µs"


def start_up():
    command = Path(sys.executable).with_name("satenlace")
    with tempfile.NamedTemporaryFile(suffix=".toml") as file:
        file.write(subprocess.check_output([command, "example", "ku-tv"]))
        file.flush()
        commands = {
            'python -c "import numpy"': [sys.executable, "-c", "import numpy"],
            "satenlace legacy": [command, "legacy"],
            "satenlace run": [command, "run", file.name, "--set", "downlink.rain=null"],
            "satenlace run, with rain": [command, "run", file.name],
        }
        times = {name: [] for name in commands}
        for _ in range(25):
            for name, words in commands.items():
                start = time.perf_counter()
                subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
                times[name].append(time.perf_counter() - start)
    medians = {name: np.median(runs) for name, runs in times.items()}
    for name, seconds in medians.items():
        show(name, f"{seconds * 1e3:.0f} ms, {seconds / next(iter(medians.values())):.1f} x")
    show("  in a new process", in_a_process("satenlace.run(satenlace.example('ku-tv'))"))


def one_budget(link):
    """The time of the quickest peer."""

    def answer(every_line):
        result = satenlace.run(link)
        if every_line:
            assert result.carrier
            assert result.downlink
        assert result.total.margin_db
        return result.total.cn0_dbhz

    ours = {"satenlace": partial(answer, False), "satenlace, every line": partial(answer, True)}
    with served_turns(peers_python(), HERE / "peers.py") as (cn0_dbhz, theirs):
        del theirs["intermod-library"]
        times_s = in_turns({name: partial(turn_s, call) for name, call in ours.items()} | theirs)
    cn0_dbhz |= {name: call() for name, call in ours.items()}
    for name, each_s in times_s.items():
        ratio = np.median(np.divide(each_s, times_s["satenlace"]))
        show(
            f"One budget, {name}",
            f"{np.median(each_s) * 1e6:.0f} µs, {ratio:.2f} x ours, C/N0 {cn0_dbhz[name]:.4f} dBHz",
        )
    return min(np.median(times_s[name]) for name in theirs)


def budgets():
    link = satenlace.load(LINK)
    fastest_s = one_budget(link)
    swept, bare = satenlace.sweep(link, MILLION), bare_numpy(*MILLION.values())
    np.testing.assert_allclose(swept["total.margin_db"], bare["margin_db"], atol=1e-9)
    sweep_s, bare_s = (
        best_s(lambda: satenlace.sweep(link, MILLION)),
        best_s(lambda: bare_numpy(*MILLION.values())),
    )
    show("A million points, satenlace", f"{sweep_s * 1e3:.0f} ms")
    show(
        "  over the same formulas in bare NumPy",
        f"{sweep_s / bare_s:.1f} x ({bare_s * 1e3:.0f} ms)",
    )
    show("  faster than a loop over the fastest peer", f"{fastest_s * 1e6 / sweep_s:.0f} x")
    show("  in a new process", in_a_process("satenlace.sweep(LINK, MILLION)"))


def tolerances():
    for name in ("bent-pipe", "ku-tv"):
        plain = satenlace.load(satenlace.example(name))
        spreads = {f"downlink.losses_db.part {index}": "0.02 ± 0.01" for index in range(29)}
        spread = satenlace.load(plain, spreads | {"downlink.frequency_mhz.plus_minus": 5})
        extra_s = best_s(partial(satenlace.run, spread)) - best_s(partial(satenlace.run, plain))
        show(f"30 spreads and 20 000 samples, added to {name}", f"{extra_s * 1e3:.0f} ms")


def intermodulation():
    with served_turns(peers_python(), HERE / "peers.py") as (_, theirs):
        peer_s = min(theirs["intermod-library"]() for _ in range(5))
    hundred = satenlace.load(carriers(100))
    ours_s, rows_s = (
        best_s(lambda: satenlace.run(hundred)),
        best_s(lambda: satenlace.run(hundred).to_dict()),
    )
    show("100 carriers, intermod-library", f"{peer_s * 1e3:.0f} ms")
    show("100 carriers, satenlace", f"{ours_s * 1e3:.1f} ms, {peer_s / ours_s:.0f} x faster")
    show(
        "  with every row and its origins written out",
        f"{rows_s * 1e3:.1f} ms, {peer_s / rows_s:.0f} x faster",
    )
    for count in (800, 8000):
        show(
            f"{count} carriers, every row, in a new process",
            in_a_process(f"satenlace.run(carriers({count})).to_dict()"),
        )


def plans():
    for count, slots, plain in ((20, 40, 175), (40, 100, 637), (400, 800, 94_745)):
        start = time.perf_counter()
        found = [
            satenlace.run(
                {"study": "plan", "carriers": count, "slots": slots, "seed": s}
            ).worst_weight
            for s in range(1, 11)
        ]
        seconds = (time.perf_counter() - start) / len(found)
        show(
            f"{count} in {slots}, seeds 1 to 10 (to beat: {plain} in 5 s)",
            f"{min(found)} to {max(found)}, {seconds:.1f} s each",
        )


def engines():
    for engine in ("fortran", "python"):
        module = legacy.fortran if engine == "fortran" else legacy.twin
        data = (
            legacy.SATELLITE_A,
            legacy.SYSTEMS[4],
            legacy.NETWORK_1978,
            legacy.SATELLITE_A.twt[6],
        )
        whole_s = best_s(lambda engine=engine: legacy.run_link("A", 4, engine=engine))
        alone_s = best_s(lambda module=module, data=data: module.compute(*data))
        show(
            f"One 1978 link, {engine}",
            f"{whole_s * 1e6:.0f} µs, of which the engine {alone_s * 1e6:.0f} µs",
        )


def one_satellite():
    flight(show, peers("flight.py"))
    show(
        "  100 stations over a year, in a new process",
        in_a_process("satenlace.run(hundred_stations())"),
    )


def many_satellites():
    for name, walker in (("element sets", False), ("a Walker pattern", True)):
        cost = in_a_process(f"satenlace.run(ten_thousand({walker}))")
        show(f"10 000 satellites, a day, with a link, {name}", cost)
    fleets(show, peers("fleets.py"))


def sites():
    show(
        "1000 sites over 60 days, in a new process", in_a_process("satenlace.run(thousand_sites())")
    )


SECTIONS = {
    "start-up": start_up,
    "engines": engines,
    "intermod": intermodulation,
    "budgets": budgets,
    "tolerances": tolerances,
    "weather": partial(weather, show),
    "sun": partial(sun_transits, show),
    "workbench": partial(drag, show),
    "plans": plans,
    "passes": one_satellite,
    "fleets": many_satellites,
    "sites": sites,
}

if __name__ == "__main__":
    if unknown := [name for name in sys.argv[1:] if name not in SECTIONS]:
        sys.exit(f"There is no section {unknown[0]}. Name any of: {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        show(f"\n{name}: a plain Python loop takes", pace())
        SECTIONS[name]()
