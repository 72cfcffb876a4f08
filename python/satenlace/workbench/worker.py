"""A process that does the page's jobs, one at a time, and that the server may end at any moment."""

from __future__ import annotations

import gc
import os
import pickle
import queue
import threading
import time
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import BinaryIO

from satenlace.core.errors import SatenlaceError, fault
from satenlace.core.progress import reporter
from satenlace.studies import STUDIES
from satenlace.workbench import uploads
from satenlace.workbench.jobs import JOBS, Reply
from satenlace.workbench.messages import Ask
from satenlace.workbench.pool import LENGTH_BYTES, framed
from satenlace.workbench.understanding import understand

PROGRESS_S = 0.1
OBJECTS_PER_COLLECTION = 20_000  # at Python's 700, a twentieth of an answer goes on garbage


def main() -> None:
    requests, replies = _private_pipes()
    asked: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def send(reply: Reply) -> None:
        replies.write(framed(reply))
        replies.flush()

    def listen() -> None:
        while size := int.from_bytes(requests.read(LENGTH_BYTES)):
            asked.put(requests.read(size))
        os._exit(0)  # the server has gone

    def report(steps: Sequence[object], what: str) -> Iterator[object]:
        last = time.monotonic()
        for done, step in enumerate(steps):
            if time.monotonic() - last > PROGRESS_S:
                send({"progress": {"what": what, "done": done, "of": len(steps)}})
                last = time.monotonic()
            yield step

    threading.Thread(target=listen, daemon=True).start()
    reporter.set(report)
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    unloaded = [*(f"studies.{STUDIES[name].module}" for name in STUDIES), "output.plots"]
    while True:
        while unloaded and asked.empty():
            import_module(f"satenlace.{unloaded.pop(0)}")
        job, ask, store = pickle.loads(asked.get())
        for reply in _replies(job, ask, store):
            send(reply)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """The pipes from and to the server, taken off the standard streams.

    A stray print would garble a reply. And on Windows, a DLL that touches standard input as it
    loads, as SciPy's do, waits for ever while another thread is reading that pipe.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return pipes


def _replies(job: str, ask: Ask, store: dict[str, bytes]) -> Iterator[Reply]:
    try:
        with uploads.only({}):
            yield from (JOBS | {"understand": understand})[job](ask, store)
    except SatenlaceError as error:
        yield {"failure": str(error)}
    except Exception as error:
        yield {"failure": f"{fault(error)} Please report it, with your scenario."}
    yield {"done": True}


if __name__ == "__main__":
    main()
