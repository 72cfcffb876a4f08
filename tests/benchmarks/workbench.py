"""How long the page takes from a move of the mouse to the frame that shows the new margin."""

import statistics
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent))

from satenlace.runner import examples
from served import chromium, pick, row, serving, settle

DRAGS = {
    "cubesat": "downlink.receiver.gain_dbi",
    "ku-tv": "downlink.transmitter.eirp_dbw",
    "leased-vsat": "carrier.implementation_loss_db",
    "s-band-mission": "downlink.transmitter.gain_dbi",
}
MOVES = 40
WATCH = """() => {
  window.delays = [];
  let moved = 0;
  addEventListener("pointermove", (event) => (moved = event.timeStamp));
  const note = () => {
    delays.push(performance.now() - moved);
    window.shown?.();
  };
  const painted = () => requestAnimationFrame(() => setTimeout(note));
  new MutationObserver(painted).observe(document.getElementById("verdict"), { childList: true });
}"""
# Polling would take the cores from the page.
SHOWN = "(move) => delays.length >= move || new Promise((done) => (window.shown = done))"


def drag(show):
    """Each move follows the last one's frame at once, while the pictures are redrawn too."""
    titles = {name: title for name, _, title in examples.catalogue()}
    with serving() as address, chromium() as browser:
        for name, key in DRAGS.items():
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(address)
            pick(page, "Start from", titles[name])
            settle(page)
            page.wait_for_timeout(2000)  # the spare workers finish their imports
            row(page, key).locator("> label").hover()
            place = row(page, key).locator("> label").bounding_box()
            page.evaluate(WATCH)
            page.mouse.down()
            for move in range(1, MOVES + 1):
                page.mouse.move(place["x"] + place["width"] / 2 + 3 * move, place["y"] + 5)
                page.evaluate(SHOWN, move)
            delays = page.evaluate("delays")
            median, worst = statistics.median(delays), statistics.quantiles(delays, n=20)[-1]
            show(f"A drag in the workbench, {name}", f"{median:.0f} ms, 95 % within {worst:.0f} ms")
            page.close()


if __name__ == "__main__":
    drag(print)
