"""The result's side of the workbench in Chromium: one page, worked from start to end."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from served import box, chromium, pick, settle

POWER = "downlink.transmitter.power_w"
expect.set_options(timeout=30_000)


def is_accessible(page, part):
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    found = Axe().run(page, context=part).response["violations"]
    assert [x for x in found if x["impact"] in ("serious", "critical")] == []


def explains(page):
    line = page.locator('[data-line="downlink.eirp_dbw"]')
    line.press("Enter")
    expect(page.locator(f'.read[data-key="{POWER}"]')).to_be_visible()
    expect(page.locator('.read[data-key^="carrier"]')).to_have_count(0)
    before = page.locator("#explanation h3").inner_text()
    box(page, POWER).fill("10")
    expect(page.locator("#explanation h3")).not_to_have_text(before, use_inner_text=True)
    is_accessible(page, "#result")
    page.locator("#explanation").press("Escape")
    expect(line).to_be_focused()
    expect(page.locator(".read")).to_have_count(0)


def pin(page, name):
    page.get_by_role("button", name="Pin this result").click()
    page.keyboard.type(name)


def test_understanding_a_link(address):
    with chromium() as browser:
        page, errors = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(address)
        settle(page)
        page.locator('#diagram [data-inputs="downlink.transmitter"]').press("Enter")
        expect(box(page, "downlink.transmitter.gain_dbi")).to_be_focused()
        pin(page, "One watt")
        explains(page)
        pin(page, "<b>Ten")
        page.locator("#advice li", has_text="Power").get_by_role("button", name="Solve").click()
        expect(page.locator("#verdict")).to_contain_text("the margin is 3.00 dB")
        page.reload()
        expect(page.locator("#pins input").last).to_have_value("<b>Ten")
        expect(page.locator("#pins tr", has_text="Power")).to_contain_text("1 W10 W0.")
        page.get_by_role("button", name="Unpin").first.click()
        expect(page.locator("#pins input")).to_have_count(1)

        pick(page, "Start from", "Ka-band broadband")
        page.get_by_role("button", name="Coverage map").click()
        expect(page.locator("#command")).to_contain_text("downlink.station.longitude_deg=")
        settle(page)

        page.get_by_role("button", name="The 1978 program").click()
        page.locator("#program").get_by_label("System").select_option("4")
        expect(page.locator("#program")).to_contain_text("Ours beside Table V.IV")
        expect(page.locator("#program pre")).to_contain_text("SATELLITE A, SYSTEM 4")
        is_accessible(page, "#program")
        assert errors == []
