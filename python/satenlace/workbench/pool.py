"""The worker processes. Ending one is how a job is cancelled, and how the time limit holds."""

from __future__ import annotations

import asyncio
import pickle
import subprocess
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncGenerator
from contextlib import suppress
from typing import Any

from satenlace.core.arrays import known

LENGTH_BYTES = 8
TIME_LIMIT_S = 120.0
MOST_AT_ONCE = 3  # of each kind of job, so that no kind can hold up another
MOST_IDLE = 4
QUIET_S = 0.25
# Whose process a job takes if it has none. What follows a pause leaves the drag's alone.
SHARES = {"edit": "answer", "answer": "edit", "download": "answer"}
SHARES |= {"pictures": "understand", "understand": "pictures"}

# Ctrl-C is for the server. In a group of its own, a worker never gets it, even while it starts.
if sys.platform == "win32":
    OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP: dict[str, Any] = {"start_new_session": True}


def framed(message: object) -> bytes:
    raw = pickle.dumps(message)
    return len(raw).to_bytes(LENGTH_BYTES) + raw


class Pool:
    def __init__(self, time_limit_s: float = TIME_LIMIT_S) -> None:
        self.time_limit_s = time_limit_s
        self._idle: list[tuple[str, Process]] = []  # each with the last kind of job that it did
        self._all: set[Process] = set()
        self._turns: dict[str, asyncio.Semaphore] = {}

    async def add(self) -> None:
        # -P keeps the user's folder off the import path.
        words = sys.executable, "-P", "-m", "satenlace.workbench.worker"
        process = await asyncio.create_subprocess_exec(*words, stdin=PIPE, stdout=PIPE, **OWN_GROUP)
        self._all = {other for other in self._all if other.returncode is None} | {process}
        self._idle.append(("", process))

    async def _take(self, job: str) -> Process:
        """One that has done such a job has its imports and its results at hand.

        A spare is started only when another is taken, since its imports would slow a drag.
        """
        self._idle = [pair for pair in self._idle if pair[1].returncode is None]
        while len(self._idle) < 2 and job not in dict(self._idle):
            await self.add()
        last = [kind for kind, _ in self._idle]
        shares = SHARES.get(job, job)
        return self._idle.pop(next((last.index(k) for k in (job, shares, "") if k in last), 0))[1]

    async def run(self, job: str, *arguments: object) -> AsyncGenerator[dict[str, Any], None]:
        """The job's replies. An empty one comes now and then, to find out that nobody listens."""
        async with self._turns.setdefault(job, asyncio.Semaphore(MOST_AT_ONCE)):
            process, clock, done = await self._take(job), asyncio.get_running_loop().time, False
            end, reading = clock() + self.time_limit_s, None
            try:
                known(process.stdin).write(framed((job, *arguments)))
                while clock() < end:
                    reading = reading or asyncio.ensure_future(_reply(process))
                    if not (await asyncio.wait([reading], timeout=QUIET_S))[0]:
                        yield {}
                        continue
                    reply, reading = reading.result(), None
                    if reply is None:
                        yield {"failure": "The calculation stopped, perhaps for lack of memory."}
                        return
                    if done := "done" in reply:
                        return
                    yield reply
                yield {
                    "failure": f"This takes over {self.time_limit_s:g} s, the workbench's limit. "
                    "Ask for less, or use the command, which has none."
                }
            finally:
                if reading:
                    reading.cancel()
                if done and len(self._idle) < MOST_IDLE:
                    self._idle.insert(0, (job, process))
                else:
                    _end(process)

    async def close(self) -> None:
        for process in self._all:
            _end(process)
            await process.wait()


def _end(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()


async def _reply(process: Process) -> dict[str, Any] | None:
    stream = known(process.stdout)
    try:
        size = int.from_bytes(await stream.readexactly(LENGTH_BYTES))
        return dict(pickle.loads(await stream.readexactly(size)))
    except asyncio.IncompleteReadError:
        return None
