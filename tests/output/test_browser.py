"""Each kind of page in headless Chromium."""

import pytest

import satenlace
from satenlace.verify import verify
from served import window
from support import CUBESAT, EXAMPLES, example_result, run

PHONE_PX, A4_TEXT_PX = 360, 672
PAGES = {name: lambda name=name: example_result(name) for name in EXAMPLES} | {
    "legacy": lambda: run({"study": "legacy"}),
    "verify": verify,
    "line": lambda: satenlace.sweep(CUBESAT, {"downlink.elevation_deg": "-10:90:10"}),
    "contours": lambda: satenlace.sweep(
        satenlace.example("cubesat"),
        {"downlink.elevation_deg": "5:90:5", "carrier.bit_rate_kbps": "10:200:10"},
    ),
    "solve": lambda: satenlace.solve(CUBESAT, "downlink.elevation_deg", maximize="total.margin_db"),
    "names": lambda: run(
        CUBESAT,
        {
            "title": "<script>console.error(1)</script><img src=//x.invalid>",
            "downlink.losses_db": {"x" * 200: 1},
        },
    ),
}
CLIPPED = """() => [...document.querySelectorAll('html, table, th, td, img, h1')].filter(e =>
    e.getBoundingClientRect().right > document.documentElement.clientWidth + 1
    || e.scrollWidth > e.clientWidth + 1).map(e => e.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def browser():
    with window(offline=True) as opened:
        yield opened


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_quiet_offline_and_unclipped(browser, name):
    result, page, events = PAGES[name](), browser.new_page(), []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on(
        "request", lambda request: request.url.startswith("data:") or events.append(request.url)
    )
    page.set_content(satenlace.render(result, "html"))
    assert events == []
    assert result._verdict().text in page.inner_text(".verdict")
    assert page.evaluate(
        "document.images.length && [...document.images].every(i => i.naturalWidth)"
    )
    for media, width in (("screen", PHONE_PX), ("screen", 794), ("print", A4_TEXT_PX)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(CLIPPED) == []
    page.close()
