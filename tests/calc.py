"""Workbooks recalculated by headless LibreOffice."""

import subprocess

import openpyxl


def recalculated(paths, folder):
    """openpyxl drops every stored value when it saves, so all that comes back is Calc's own."""
    # A profile is slow to make, so one serves all the tests of this process.
    profile = f"-env:UserInstallation={(folder.parent / 'calc-profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "calc"]
    subprocess.run([*words, *paths], check=True, capture_output=True, timeout=300)
    return [openpyxl.load_workbook(folder / "calc" / path.name, data_only=True) for path in paths]
