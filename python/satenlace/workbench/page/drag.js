// Changing a number by dragging its name, or with the arrow keys.

const PIXELS_A_STEP = 3;
const START_PX = 3;

export function stepOf(node, value) {
  if (node.decibels) return 0.1;
  if (node.unit === "percent" && value >= 90 && value < 100) return 10 ** Math.floor(Math.log10(100 - value) - 1);
  if (node.unit === "deg" && Math.abs(value) >= 2) return Math.abs(value) < 5 ? 0.1 : 0.5;
  const step = value ? 10 ** Math.floor(Math.log10(Math.abs(value)) - 1.7) : 0.1;
  return node.whole ? Math.max(step, 1) : step;
}

// The value after so many steps, inside its range. Error rates move by ratios.
export function stepped(node, value, steps) {
  const [low, high] = node.range;
  const byRatio = !node.units.length || node.unit === "";
  if (byRatio && value > 0 && value < 0.01 && !node.whole) {
    return Math.min(Math.max(Number((value * 10 ** (steps / 20)).toPrecision(2)), low), high);
  }
  const step = stepOf(node, value);
  const floor = low > 0 && low < step ? Math.min(step, value) : low;
  return Math.min(Math.max(Number((value + steps * step).toPrecision(12)), floor), high);
}

export function numberIn(text) {
  const [, above, below] = text.match(/^\s*(\d+)\s*\/\s*(\d+)\s*$/) ?? [];
  if (!/^\s*[-+]?[1-9]\d{0,2},\d{3}\s*$/.test(text)) text = text.replace(",", "."); // 9,600 may be 9600
  const value = below ? above / below : text.trim() ? Number(text.replaceAll("_", "")) : NaN;
  return Number.isFinite(value) ? value : null;
}

export const written = (value) => (value && Math.abs(value) < 1e-3 ? value.toExponential() : String(value));

export const isDragging = () => document.body.classList.contains("dragging");

// `move` gets the steps from the start. Listening on the window outlives a redrawn form.
export function follow(event, move) {
  let steps = null;
  const control = new AbortController();
  const options = { signal: control.signal };
  addEventListener("pointermove", (now) => {
    const pixels = now.clientX - event.clientX;
    if (steps === null && Math.abs(pixels) < START_PX) return;
    document.body.classList.add("dragging");
    document.body.setPointerCapture(now.pointerId); // which spares the browser a search under the pointer
    const next = Math.round(pixels / PIXELS_A_STEP) * (now.shiftKey ? 10 : 1);
    if (next !== steps) move((steps = next));
  }, options);
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => {
      control.abort();
      document.body.classList.remove("dragging");
    }, options);
  }
}
