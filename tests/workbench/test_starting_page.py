"""Starting a link in Chromium, with a count of the user's actions."""

import pytest
from playwright.sync_api import expect

from served import box, chromium, row
from support import TLE

PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
expect.set_options(timeout=30_000)


class User:
    """A click or a key is one action. Filling a box or a list is two: going there, and typing."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=role == "button").first.click()
        self.actions += 1

    def answer(self, answers):
        for label, text in answers.items():
            field = self.page.locator("dialog").get_by_label(label, exact=True)
            field.select_option(text) if label == "Band" else field.fill(text)
            self.actions += 2

    def new_link(self, kind, answers):
        self.click("New link")
        self.click(kind, "menuitem")
        self.answer(answers)
        self.click("Open the link")

    def sees(self, where, words):
        expect(self.page.locator(where)).to_contain_text(words)


@pytest.fixture(scope="module")
def page(address):
    with chromium() as browser:
        page, events = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.goto(address)
        expect(page.locator("#verdict")).to_contain_text("margin")
        yield page
        assert (events, page.locator("#notices").inner_text()) == ([], "")


def test_from_nothing_to_a_cubesats_margin_and_its_passes(page):
    user = User(page)
    user.new_link(
        "A small satellite", {"Altitude": "500", "Transmit power": "2", "Bit rate": "9,6"}
    )
    expect(page).to_have_title("Small satellite, UHF downlink · satenlace")
    user.sees("#verdict.passed", "margin")
    assert user.actions <= 10

    note = row(page, "downlink.frequency_mhz").locator(".assumption")
    note.get_by_role("button").click()
    expect(note).to_have_count(0)
    page.reload()
    user.sees("#assumed", "values are assumed")
    expect(note).to_have_count(0)
    user.click("Undo")
    expect(note).to_have_count(1)

    user.click("Fly this link")
    page.get_by_role("application").focus()
    for key in ["Shift+ArrowDown"] * 3 + ["Shift+ArrowLeft"] * 5 + ["ArrowLeft", "Enter"]:
        page.keyboard.press(key)
    user.sees("#verdict", "a day go down")
    assert "latitude_deg = -30\nlongitude_deg = -51\n" in page.locator("#text").input_value()
    page.locator("body").evaluate(PASTE, TLE)
    expect(row(page, "orbit.tle")).to_be_visible()

    user.click("Open a pass as a budget")
    user.answer({"Time after the rise": "30"})
    cn0 = page.locator("dialog [role=status]").inner_text().split()[-2]
    user.click("Open the budget")
    user.sees("#verdict", "the margin is")
    user.sees("#lines", cn0)


def test_from_nothing_to_a_two_way_ku_link(page):
    user = User(page)
    answers = {
        "Band": "Ku band",
        "Satellite's longitude": "70 W",
        "Terminal's place": "3°06'S 60°01'W",
        "Hub's place": "-23.55, -46.63",
        "Terminal's dish": "1.8",
        "Availability": "99.5",
        "Bit rate to the terminal": "10",
        "Bit rate to the hub": "512 kbps",
    }
    user.new_link("two ways", answers)
    user.sees("#verdict.passed", "eturn")
    assert user.actions <= 25

    box(page, "downlink.station.latitude_deg").evaluate(PASTE, "15°48'S 47°54'W")
    expect(box(page, "downlink.station.longitude_deg")).to_have_value("-47.9")
    user.click("Pick a place")
    user.click("Downlink, Station", "menuitem")
    size = page.get_by_role("application").bounding_box()
    page.mouse.click(size["x"] + size["width"] / 3, size["y"] + size["height"] * 2 / 3)
    user.click("Use this place")
    expect(box(page, "downlink.station.longitude_deg")).not_to_have_value("-47.9")
    place = [box(page, f"downlink.station.{x}itude_deg").input_value() for x in ("lat", "long")]
    assert [*map(float, place)] == pytest.approx([-30, -60], abs=1)


def test_an_empty_budget_lists_its_needs_and_shows_no_red(page):
    user = User(page)
    user.click("Start from")
    user.click("An empty budget", "menuitem")
    needs = page.locator("#needs")
    needs.get_by_role("button", name="Downlink", exact=True).click()
    needs.get_by_role("button", name="EIRP").first.click()
    expect(box(page, "downlink.transmitter.eirp_dbw")).to_be_focused()
    page.keyboard.type("12.5\n")
    user.sees("#lines", "12.5")
    expect(page.locator(".problem:visible, #problems > *, [aria-invalid=true]")).to_have_count(0)
