"""What `make dist` builds from the last commit, installed and run outside the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import openpyxl
import pytest

from served import chromium, serving, settle
from support import ROOT, near, run

LISTING = (ROOT / "tests/legacy/listing.snapshot.txt").read_text()


def call(*words, cwd, status=0, **variables):
    env = os.environ | variables
    ran = subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True, check=False)
    assert ran.returncode == status, ran.stdout + ran.stderr
    return ran


class Installed:
    """A new environment with its own satenlace, which borrows this one's other packages."""

    def __init__(self, source, folder, **variables):
        self.folder = folder
        self.program = folder / "env/bin/satenlace"
        venv.create(folder / "env", symlinks=True)
        (self.site,) = folder.glob("env/lib/*/site-packages")
        for package in Path(sysconfig.get_path("purelib")).iterdir():
            if "satenlace" not in package.name and package.name != "__pycache__":
                (self.site / package.name).symlink_to(package)
        pip = [folder / "env/bin/python", "-m", "pip", "install"]
        offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
        with_meson = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        call(*pip, *offline, source, cwd=folder, PATH=with_meson, **variables)

    def __call__(self, *words, **options):
        return call(self.program, *words, cwd=self.folder, **options)

    def results(self, *words, **options):
        return json.loads(self(*words, "--format", "json", **options).stdout)["results"]

    def example(self, name):
        (self.folder / f"{name}.toml").write_text(self("example", name).stdout)
        return f"{name}.toml"


def check_the_engines_and_a_budget(satenlace, engine):
    listing = satenlace("legacy", "--listing")
    assert listing.stdout == LISTING
    if engine == "fortran":
        assert listing.stderr == ""
    else:
        assert "without a Fortran compiler" in listing.stderr
        assert "Install gfortran" in satenlace("legacy", "--engine", "fortran", status=2).stderr

    plan = satenlace.results("run", satenlace.example("plan"))
    assert (plan["engine"], plan["proven_best"]) == (engine, True)
    budget = satenlace.results("run", satenlace.example("cubesat"))
    assert budget["total"]["margin_db"] == near(run("cubesat").total.margin_db)


def check_the_data_files(satenlace):
    """The printed figures, the templates and the workbench's page."""
    verified = satenlace.results("verify", "--html", "verify.html")
    assert (verified["engine"], verified["failures"]) == ("fortran", 0)

    satenlace("run", "cubesat.toml", "--xlsx", "link.xlsx")
    sheet = openpyxl.load_workbook(satenlace.folder / "link.xlsx")["Results"]
    formulas = {row[5]: row[1] for row in sheet.iter_rows(values_only=True)}
    assert formulas["total.margin_db"].startswith("=")

    server = serving("cubesat.toml", program=[satenlace.program], cwd=satenlace.folder)
    with server as address, chromium() as browser:
        page = browser.new_page()
        page.goto(address)
        settle(page)
        assert "The link closes" in page.inner_text("#verdict")


def check_the_bundled_runtime(satenlace):
    """The machine's own Fortran runtime is not needed. Without the wheel's, the twin runs."""
    licenses = "".join(x.read_text() for x in satenlace.site.glob("satenlace-*/licenses/gcc/*"))
    assert "GCC RUNTIME LIBRARY EXCEPTION" in licenses
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in licenses

    for name in ("libgfortran.so.5", "libquadmath.so.0"):
        (satenlace.folder / name).write_text("not a library")
    listing = satenlace("legacy", "--listing", LD_LIBRARY_PATH=str(satenlace.folder))
    assert (listing.stdout, listing.stderr) == (LISTING, "")

    (runtime,) = satenlace.site.glob("satenlace.libs/libgfortran*")
    runtime.unlink()
    listing = satenlace("legacy", "--listing")
    assert (listing.stdout, "libgfortran" in listing.stderr) == (LISTING, True)


def names(satenlace):
    top = satenlace.site / "satenlace"
    return {path.relative_to(top) for path in top.rglob("*") if "__pycache__" not in path.parts}


# One test, so that the release is built once however the tests are shared among workers.
@pytest.mark.skipif(sys.platform != "linux", reason="A release is built on Linux.")
def test_a_release(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    dist = tmp_path / "dist"
    call("sh", ".ci/dist", sys.executable, dist, cwd=ROOT)
    (sdist,) = dist.glob("*.tar.gz")
    (pure_wheel,) = dist.glob("*-py3-none-any.whl")
    (linux_wheel,) = dist.glob("*-manylinux*.whl")

    source = Installed(sdist, tmp_path / "source", FC="no-such-compiler")
    check_the_engines_and_a_budget(source, "python")
    pure = Installed(pure_wheel, tmp_path / "pure")
    check_the_engines_and_a_budget(pure, "python")
    linux = Installed(linux_wheel, tmp_path / "linux")
    check_the_engines_and_a_budget(linux, "fortran")

    # They differ only in the compiled parts, so one check of the data files serves all three.
    assert names(source) == names(pure) < names(linux)
    compiled = {path.name.partition(".")[0] for path in names(linux) - names(pure)}
    assert compiled == {"_anneal", "_scpc78", "scpc78"}
    check_the_data_files(linux)
    check_the_bundled_runtime(linux)
