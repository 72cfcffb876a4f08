import gc
import io
import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

# The workers fill the cores, so that more threads would only spin. NumPy reads these as it loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
# Let the workers' C library keep freed arrays, since fresh pages are slow in a virtual machine.
os.environ.update(MALLOC_MMAP_THRESHOLD_=str(32 << 20), MALLOC_TRIM_THRESHOLD_=str(256 << 20))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What has been imported stays, so the garbage collector need not walk it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def cache_of_our_own(tmp_path_factory):
    """Shared by all workers, and never the user's."""
    os.environ["SATENLACE_CACHE"] = str(tmp_path_factory.getbasetemp().parent / "satenlace-cache")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    from satenlace.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return Ran(stop.value.code, *capsys.readouterr())

    return run
