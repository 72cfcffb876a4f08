"""Put the licences of GCC's runtime into a wheel, before auditwheel bundles that runtime.

auditwheel then lists them in the wheel's RECORD.
"""

import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

# Where Debian and its derivatives keep them, and where Fedora and its derivatives do.
PLACES = (
    "doc/libgfortran*/copyright",
    "common-licenses/GPL-3",
    "common-licenses/LGPL-2.1",
    "licenses/libgcc/COPYING*",
)

texts = {path.name: path for place in PLACES for path in sorted(Path("/usr/share").glob(place))}
if not texts:
    print("GCC's licences were not found. Add them before you share the wheel.", file=sys.stderr)
with ZipFile(sys.argv[1], "a", ZIP_DEFLATED) as wheel:
    (record,) = (name for name in wheel.namelist() if name.endswith(".dist-info/RECORD"))
    for name, path in texts.items():
        wheel.writestr(f"{Path(record).parent}/licenses/gcc/{name}", path.read_bytes())
