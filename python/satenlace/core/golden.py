"""The figures printed in the sources, as shipped in the package."""

from __future__ import annotations

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def read(name: str) -> dict[str, Any]:
    return tomllib.loads((files("satenlace") / "golden" / f"{name}.toml").read_text("utf-8"))
