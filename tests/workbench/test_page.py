"""The workbench in Chromium, as a user works it. No test may cause a console error."""

import json
import math
import re
import shlex

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import satenlace
from satenlace.runner import examples
from served import box, more, pick, row, settle, window
from support import TLE, near, run

POWER = "downlink.transmitter.power_w"
MARGIN_DB = run("cubesat").total.margin_db
CLIPPED = """() => [...document.querySelectorAll('html, #form, #sheet, #top, .field, header')]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.outerHTML.slice(0, 120))"""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with window(viewport={"width": 1366, "height": 768}) as opened:
        yield opened


@pytest.fixture
def page(address, browser):
    page, events = browser.new_page(), []
    stored = {"origin": address.partition("/?")[0], "storageTypes": "all"}
    browser.new_cdp_session(page).send("Storage.clearDataForOrigin", stored)
    home = (address.partition("?")[0], "data:", "blob:")
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("request", lambda request: request.url.startswith(home) or events.append(request.url))
    page.set_default_timeout(60_000)
    page.goto(address)
    settle(page)
    yield page
    assert page.locator("#notices").inner_text() == ""
    page.close()
    assert events == []


def says(page, words):
    expect(page.locator("#verdict")).to_contain_text(words)


def margin_is(page, margin_db):
    says(page, f"the margin is {margin_db:.2f} dB")


def text(page):
    return page.locator("#text").input_value()


def downloaded(page, what):
    with page.expect_download() as download:
        pick(page, "Download", what)
        if what == "Report":
            page.keyboard.type("A. Silva\n")
    path = download.value.path()
    return path.rename(path.with_name(download.value.suggested_filename))


def upload(page, opener, *paths):
    with page.expect_file_chooser() as chooser:
        opener.click()
    chooser.value.set_files(paths)


def test_from_an_example_to_a_download(page, command, tmp_path):
    margin_is(page, MARGIN_DB)
    box(page, POWER).fill("2")
    margin_is(page, doubled_db := MARGIN_DB + 10 * math.log10(2))
    assert text(page) == examples.text("cubesat").replace("power_w = 1", "power_w = 2")

    box(page, "downlink.elevation_deg").fill("95")
    expect(row(page, "downlink.elevation_deg").locator(".problem")).to_contain_text(
        "between 0 and 90"
    )
    page.reload()
    expect(page.locator("#problems")).to_contain_text("Stale")
    margin_is(page, doubled_db)
    box(page, "downlink.elevation_deg").fill("10")
    expect(page.locator(".problem:visible")).to_have_count(0)

    more(page, POWER, "Solve for this")
    page.keyboard.press("Enter")
    says(page, f"Downlink transmitter power: {10 ** ((3 - MARGIN_DB) / 10):.5f}"[:-1])
    downloaded(page, "Scenario").replace(tmp_path / "cubesat.toml")
    words = shlex.split(page.locator("#command").inner_text())[1:]
    assert json.loads(command(*words, "--format", "json").out) == json.loads(
        downloaded(page, "JSON").read_text()
    )
    page.get_by_role("button", name="Use this value").click()
    expect(page.locator("#command")).to_have_text("satenlace run cubesat.toml")
    expect(box(page, POWER)).not_to_have_value("2")
    margin_is(page, 3)
    settle(page)
    report = downloaded(page, "Report").read_text()
    assert "the margin is 3.00 dB" in report
    assert "A. Silva" in report
    expect(box(page, "report.author")).to_have_value("A. Silva")
    assert (
        "the margin is 3.00 dB"
        in openpyxl.load_workbook(downloaded(page, "Workbook"), data_only=True).active["A2"].value
    )

    more(page, "downlink.elevation_deg", "Sweep this")
    page.keyboard.press("Enter")
    says(page, "18 points")
    more(page, "carrier.bit_rate_bps", "Sweep this")
    page.get_by_role("button", name="List values").last.click()
    page.get_by_label("Values of carrier bit rate").fill("1200; 9600,5")
    page.keyboard.press("Enter")
    says(page, "36 points")
    page.reload()
    says(page, "36 points")
    downloaded(page, "Scenario").replace(tmp_path / "cubesat.toml")
    words = shlex.split(page.locator("#command").inner_text())[1:]
    assert command(*words, "--format", "csv").out == downloaded(page, "CSV").read_text()


def test_drag_keys_units_pin_and_undo(page):
    page.get_by_role("button", name="Pin this result").click()
    place = row(page, "carrier.implementation_loss_db").locator("label").bounding_box()
    page.locator("#text").evaluate("(box) => { box.style.flex = '0 100px'; box.scrollTop = 90 }")
    page.mouse.move(x := place["x"] + 10, y := place["y"] + 5)
    page.mouse.down()
    page.mouse.move(x + 90, y, steps=30)
    page.mouse.up()
    margin_is(page, MARGIN_DB - 3)
    assert "implementation_loss_db = 5\n" in text(page)
    assert page.locator("#text").evaluate("(box) => box.scrollTop") == 90
    expect(page.locator(".dragging, .waiting")).to_have_count(0)
    expect(page.locator("#differences")).to_contain_text("a change of -3.00 dB")
    box(page, "carrier.implementation_loss_db").press("Shift+ArrowDown")
    margin_is(page, MARGIN_DB - 2)
    row(page, POWER).locator("select").select_option("dBm")
    expect(box(page, POWER)).to_have_value("30")
    assert "power_dbm = 30\n" in text(page)
    page.get_by_role("button", name="Undo").click()
    expect(box(page, POWER)).to_have_value("1")


def test_building_a_link_by_keyboard(page):
    page.get_by_role("button", name="Add to Downlink").focus()
    for key in ("Enter", "d", "Enter"):
        page.keyboard.press(key)
    page.keyboard.type("1860\n")
    changes = {"downlink.distance_km": 1860}
    margin_is(page, run("cubesat", changes).total.margin_db)
    row(page, "downlink.losses_db").get_by_role("button", name="Add a name").press("Enter")
    page.keyboard.type("radome\n")
    expect(box(page, "downlink.losses_db.radome")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("1\n")
    more(page, POWER, "Give it a tolerance")
    page.keyboard.type("20 %\n")
    changes |= {"downlink.losses_db.radome": 1, POWER: "1 ± 20 %"}
    says(page, run("cubesat", changes)._verdict().text)


def test_a_tolerance_as_an_offset(page):
    more(page, POWER, "Give it a tolerance")
    row(page, POWER).get_by_label("Adverse by").fill("-1 dB")
    page.keyboard.press("Enter")
    says(page, run("cubesat", {POWER: {"nominal": 1, "adverse_by": "-1 dB"}})._verdict().text)


def test_the_text_leads_the_form(page):
    page.locator("#text").fill(text(page).replace("power_w = 1", "power_w = = 1"))
    expect(page.locator("#syntax")).to_contain_text("line 25")
    margin_is(page, MARGIN_DB)
    name = "<img src=x onerror=console.error(1)>"
    page.locator("#text").fill(
        text(page).replace("= = 1", "= 10").replace("ionosphere", f'"{name}"')
    )
    margin_is(page, MARGIN_DB + 10)
    expect(box(page, POWER)).to_have_value("10")
    for part in ("#form", "#lines"):
        expect(page.locator(part)).to_contain_text(name)


def test_the_form_follows_a_drag_that_has_not_ended(page):
    rate = row(page, "carrier.code_rate")
    expect(rate).to_have_attribute("data-standing", "default")
    place = rate.locator("label").bounding_box()
    page.mouse.move(x := place["x"] + 40, y := place["y"] + 5)
    page.mouse.down()
    page.mouse.move(x - 30, y, steps=5)
    expect(page.locator("#text")).to_have_value(re.compile(r"code_rate = 0\.9\n"))
    expect(rate).to_have_attribute("data-standing", "given")
    page.mouse.up()


def test_a_late_reply_never_overwrites_a_newer_one(page):
    held = []
    page.route("**/answer", lambda route: held.append(route), times=1)
    with page.expect_request("**/answer"):
        box(page, POWER).fill("100")
    box(page, POWER).fill("10")
    margin_is(page, MARGIN_DB + 10)
    held[0].continue_()
    settle(page)
    margin_is(page, MARGIN_DB + 10)


def test_long_work_shows_progress_and_can_be_cancelled(page):
    more(page, "carrier.code_rate", "Sweep this")
    for end, typed in (("First", "0,1"), ("Last", "1"), ("Step of", "0.00001")):
        page.get_by_label(f"{end} carrier code rate").fill(typed)
    page.keyboard.press("Enter")
    expect(page.locator("progress")).to_have_attribute("max", "90001")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#problems")).to_contain_text("cancelled")
    page.get_by_role("button", name="Close").click()
    box(page, POWER).fill("10")
    margin_is(page, MARGIN_DB + 10)


def test_a_reviewed_workbook_opens(page, tmp_path):
    result = satenlace.run(satenlace.example("cubesat"), {"downlink.elevation_deg": 47})
    satenlace.save(result, tmp_path / "review.xlsx")
    upload(page, page.get_by_role("button", name="Open…"), tmp_path / "review.xlsx")
    margin_is(page, result.total.margin_db)


def test_a_scenario_opens_with_its_files(page, tmp_path):
    (tmp_path / "sites.csv").write_text("name;lat;lon\nNatal;-5,8;-35,2\n")
    (tmp_path / "iss.tle").write_text(TLE)
    scenario = examples.text("uhf-passes").partition("[carrier]")[2]
    (tmp_path / "mine.toml").write_text(
        'study = "passes"\nstations = "sites.csv"\norbit = { tle = "iss.tle", days = 2 }\n[carrier]'
        + scenario
    )
    upload(
        page,
        page.get_by_role("button", name="Open…"),
        tmp_path / "mine.toml",
        tmp_path / "sites.csv",
    )
    expect(row(page, "orbit.tle").locator(".problem")).to_contain_text(
        "iss.tle has not been uploaded"
    )
    upload(page, row(page, "orbit.tle").get_by_role("button", name="Choose…"), tmp_path / "iss.tle")
    result = satenlace.run(tmp_path / "mine.toml")
    says(page, result._verdict().text)
    page.reload()
    says(page, result._verdict().text)
    saved = downloaded(page, "JSON")
    assert json.loads(saved.read_text())["results"]["total"]["daily_volume_mbyte"] == near(
        result.total.daily_volume_mbyte
    )
    upload(page, page.get_by_role("button", name="Open…"), saved)
    expect(box(page, "stations.0.name")).to_have_value("Natal")


def test_every_study_on_a_laptop_and_a_tablet(page):
    titles = {study: (name, title) for name, study, title in examples.catalogue()}
    for source, title in [*titles.values(), ({"study": "legacy"}, "An empty legacy scenario")]:
        pick(page, "Start from", title)
        says(page, run(source)._verdict().text)
        settle(page)
        for width in (1366, 768):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate(CLIPPED) == [], title
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")


def test_units_blanks_and_a_grid_of_sweeps(page):
    unit = row(page, POWER).locator("select")
    box(page, POWER).fill("33")
    unit.select_option("dBm")
    margin_is(page, MARGIN_DB + 3)
    unit.select_option("dBW")
    expect(box(page, POWER)).to_have_value("3")
    box(page, POWER).fill("")
    box(page, "downlink.elevation_deg").focus()
    expect(page.locator("#text")).not_to_have_value(re.compile("power_dbw"))
    expect(unit).to_have_value("dbw")
    box(page, POWER).fill("3")

    for key in ("downlink.transmitter.gain_dbi", "downlink.losses_db.atmosphere"):
        box(page, key).fill("")
        box(page, POWER).focus()
    expect(row(page, "downlink.losses_db.atmosphere")).to_contain_text("is blank")
    box(page, "downlink.losses_db.atmosphere").fill("1,5")
    box(page, "downlink.transmitter.gain_dbi").fill("0")
    margin_is(page, MARGIN_DB + 2)

    more(page, "downlink.elevation_deg", "Sweep this")
    more(page, POWER, "Sweep this")
    page.keyboard.press("Enter")
    says(page, f"{18 * 21} points")
    assert "_" not in page.locator("#top").inner_text() + page.locator("#sheet").text_content()


PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_a_paste_a_source_and_a_key_in_place_of_another(page):
    stages = "downlink.receiver.stages"
    box(page, f"{stages}.0.gain_db").evaluate(PASTE, "25\t0,5\r\n-3\t3\r\n")
    changes = {f"{stages}.0.gain_db": 25, f"{stages}.0.noise_figure_db": 0.5}
    changes |= {f"{stages}.1.gain_db": -3, f"{stages}.1.noise_figure_db": 3}
    margin_is(page, pasted_db := run("cubesat", changes).total.margin_db)

    more(page, POWER, "Give its source")
    page.keyboard.type("data sheet, rev. C\n")
    expect(row(page, POWER)).to_contain_text("data sheet, rev. C")

    row(page, "downlink.transmitter").get_by_role("button", name="Add to").press("Enter")
    page.keyboard.type("eirp\n")
    page.keyboard.type("5\n")
    margin_is(page, pasted_db + 6)
    assert "power_w" not in text(page)


def test_a_stopped_server_makes_the_result_stale_even_at_twice_the_size(page):
    page.set_viewport_size({"width": 683, "height": 330})
    assert page.evaluate(CLIPPED) == []
    assert page.locator("#form").bounding_box()["height"] > 200
    page.evaluate("() => { window.working = fetch; fetch = () => Promise.reject(TypeError()) }")
    box(page, POWER).fill("10")
    expect(page.locator("#problems")).to_contain_text("Stale")
    page.evaluate("() => { fetch = working }")
    page.get_by_role("button", name="Try again").click()
    margin_is(page, MARGIN_DB + 10)


def test_no_serious_fault_of_accessibility(page):
    def check():
        for scheme in ("light", "dark"):
            page.emulate_media(color_scheme=scheme)
            found = Axe().run(page).response["violations"]
            serious = [each for each in found if each["impact"] in ("serious", "critical")]
            assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], scheme

    more(page, POWER, "Give it a tolerance")
    more(page, POWER, "Solve for this")
    page.get_by_role("button", name="Add to Downlink").click()
    check()
    page.keyboard.press("Escape")
    box(page, "downlink.elevation_deg").fill("95")
    expect(page.locator("#problems")).to_contain_text("Stale")
    check()
