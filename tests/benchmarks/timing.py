"""How a call is timed, here and in the peers' environment."""

import json
import os
import subprocess
import sys
import time
import timeit
from contextlib import contextmanager
from functools import partial

TURNS = 100
TURN_S = 0.02


def best_s(call):
    """The best of five batches, each at least 0.2 s long."""
    call()
    timer = timeit.Timer(call)
    number = timer.autorange()[0]
    return min(timer.repeat(5, number)) / number


def timed(call, times=3):
    """The least time of a long call, and its answer."""
    found = []
    for _ in range(times):
        start = time.perf_counter()
        answer = call()
        found.append(time.perf_counter() - start)
    return min(found), answer


def turn_s(call):
    """The mean time of a call over one short turn."""
    timer = timeit.Timer(call)
    count = 1 + int(TURN_S / timer.timeit(1))
    return timer.timeit(count) / count


def in_turns(turns):
    """Each one's times, in rounds. A shared machine's changes of speed then slow all alike."""
    rounds = [[turn() for turn in turns.values()] for _ in range(TURNS)]
    return dict(zip(turns, zip(*rounds, strict=True), strict=True))


def serve_turns(calls):
    """Print each call's answer, and then take a turn of each name that is read."""
    print(json.dumps({name: call() for name, call in calls.items()}), flush=True)
    for name in sys.stdin:
        print(turn_s(calls[name.strip()]), flush=True)


@contextmanager
def on_one_core():
    """With the processes that it starts, since a shared machine's cores differ in speed."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@contextmanager
def served_turns(*command):
    """The answers and the turns of a process that runs `serve_turns`."""
    pipe = subprocess.PIPE
    with on_one_core(), subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:

        def turn(name):
            print(name, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        answers = json.loads(process.stdout.readline())
        yield answers, {name: partial(turn, name) for name in answers}
