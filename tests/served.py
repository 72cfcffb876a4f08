"""A workbench of our own, and Chromium to use it."""

import shutil
import signal
import subprocess
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from support import PROGRAM


@contextmanager
def serving(*words, program=PROGRAM, cwd=None):
    """Its address. On the way out, Ctrl-C must stop it quietly."""
    command = [*program, "serve", *words, "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=cwd, text=True, **pipes) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            try:
                # The workers share the pipe, so this also waits for each of them to end.
                out, err = process.communicate(timeout=30)
            finally:
                process.kill()
    assert (process.returncode, out, err.splitlines()[1:]) == (0, "", []), err


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=next(filter(None, map(shutil.which, names)))
        )


@contextmanager
def window(**options):
    """One that stays open for many tabs. A new window costs four times as much as a new tab."""
    with chromium() as browser:
        context = browser.new_context(**options)
        context.new_page()
        yield context


def settle(page):
    """Waits until the answer and the pictures are those of the newest edit."""
    page.locator("#result[aria-busy=false] #pictures[aria-busy=false] img").first.wait_for()


def pick(page, opener, item):
    page.get_by_role("button", name=opener, exact=True).click()
    page.get_by_role("menuitem", name=item).first.click()


def row(page, key):
    return page.locator(f'[data-key="{key}"]')


def box(page, key):
    return row(page, key).locator("> input, > select").first


def more(page, key, item):
    row(page, key).locator(".more").first.click()
    page.get_by_role("menuitem", name=item).click()
