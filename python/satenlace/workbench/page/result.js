// The verdict, the lines, the tables and the pictures.

import { button, byId, el, patch, patchEach, showDialog } from "./dom.js";

const MOST_PROBLEMS = 3;
const SHORT_TEXT = 18;
const NARROW_COLUMNS = 3;
const FADE_AFTER_MS = 400;

// A dotted key may break after any of its dots.
const breakable = (text) => text.split(/(?<=\.)(?=\D)/).flatMap((part, i) => (i ? [el("wbr"), part] : [part]));

// A click on it opens the line's explanation.
function explained(text, path) {
  if (!path) return text;
  const node = el("button", { type: "button" }, text);
  node.dataset.line = path;
  return node;
}

function listing({ title, entries }, explains) {
  const row = ({ label: words, value, unit, working, is_text, path }) => {
    const label = explained(words, explains && path);
    if (is_text && value.length > SHORT_TEXT) {
      return el("tr", {}, el("th.sentence", { scope: "row", colSpan: 3 }, label, el("small", {}, value)));
    }
    const cells = is_text && value.length > 9
      ? el("td.words", { colSpan: 2 }, value)
      : [el("td.number", {}, value), el("td.unit", {}, unit)];
    return el("tr", {}, el("th", { scope: "row" }, label, working && el("small", {}, working)), cells);
  };
  const columns = el("colgroup", {}, el("col"), el("col.number"), el("col.unit"));
  return el("section.listing", {}, title && el("h3", {}, title), el("table", {}, columns, el("tbody", {}, entries.map(row))));
}

function table({ title, columns, note }, explains) {
  const kind = (column) => (column.is_text ? "words" : "number");
  const head = columns.map((c) => el(`th.${kind(c)}`, { scope: "col" }, breakable(c.label), c.unit && el("small", {}, c.unit)));
  const rows = columns[0].cells.map((_, i) => el("tr", {}, columns.map((c) => el(`td.${kind(c)}`, {}, explained(c.cells[i], explains && !c.is_text && c.paths[i])))));
  return el("section.grid", {}, title && el("h3", {}, title),
    el("div", { tabIndex: 0 }, el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows))),
    note && el("p", {}, note));
}

export function showView({ title, verdict, solution, warnings, blocks, explains }, adopt) {
  const block = (part) => (part.entries ? listing : table)(part, part.explains);
  blocks = blocks.map((part) => ({ ...part, explains }));
  document.title = `${title} · satenlace`;
  const box = byId("verdict");
  box.className = { true: "passed", false: "failed" }[verdict.passed] ?? "";
  box.replaceChildren(el("p", {}, verdict.text));
  if (solution) {
    const value = String(Number(solution.value.toPrecision(7)));
    box.prepend(el("p.solution", {}, el("span", {}, `${solution.label}: ${value} ${solution.unit}`), button("Use this value", () => adopt(solution))));
  }
  patchEach(byId("warnings"), warnings, (warning) => el("li", {}, warning));
  // The totals are what a drag is watched for, so they come first.
  const isTotal = (part) => ["Total", "Tolerances", "Availability"].includes(part.title) && part.entries;
  const isWide = (part) => part.columns?.length > NARROW_COLUMNS;
  const narrow = [...blocks.filter(isTotal), ...blocks.filter((part) => !isTotal(part) && !isWide(part))];
  patchEach(byId("lines"), narrow, block);
  patchEach(byId("tables"), blocks.filter(isWide), block);
}

export function showStale(problems, goTo, retry, isPartial = false) {
  const box = byId("problems");
  byId("result").classList.toggle("stale", problems.length > 0 && !isPartial);
  if (!problems.length) return box.replaceChildren();
  const hasResult = byId("lines").hasChildNodes() || byId("tables").hasChildNodes();
  if (!hasResult) byId("verdict").replaceChildren();
  const more = problems.length - MOST_PROBLEMS;
  box.replaceChildren(
    el("strong", {}, isPartial ? "The link waits for more keys." : hasResult ? "Stale: this is the last good result." : "There is no result yet."),
    ...problems.slice(0, MOST_PROBLEMS).map((problem) =>
      el("p", {}, el("span", {}, problem.text),
        problem.retry ? button("Try again", retry) : problem.path?.length !== 0 && button("Show", () => goTo(problem)))),
    more > 0 ? el("p", {}, `There ${more > 1 ? "are" : "is"} ${more} more in the form.`) : "",
  );
}

// What waits for a newer answer fades, but only after a moment, so that a drag does not flicker. A delay
// in the style sheet would have the browser paint it all again at each step.
export function showBusy(box, isBusy) {
  box.ariaBusy = isBusy;
  if (isBusy) return (box.fade ??= setTimeout(() => box.classList.add("waiting"), FADE_AFTER_MS));
  clearTimeout(box.fade);
  box.fade = null;
  box.classList.toggle("waiting", false);
}

export function clearResult() {
  for (const id of ["warnings", "lines", "tables", "pictures", "problems"]) byId(id).replaceChildren();
  byId("verdict").replaceChildren(el("p", {}, "Computing…"));
  byId("verdict").className = "";
  byId("sheet").scrollTop = 0;
}

export function showDifferences(view) {
  const box = byId("differences");
  box.hidden = !view;
  if (!view) return;
  const tables = view.blocks.filter((part) => part.columns).map((part) => table(part));
  patch(box, [el("h3", {}, "Against the pinned result"), el("p", {}, view.verdict.text), ...tables]);
}

export function showPictures({ picture, pictures }) {
  const box = byId("pictures");
  if (pictures !== undefined) [...box.children].slice(pictures).forEach((extra) => extra.remove());
  if (!picture) return;
  while (box.children.length <= picture.index) {
    const image = el("img");
    const enlarge = () => {
      const dialog = showDialog(image.cloneNode(), button("Close", () => dialog.close()));
    };
    box.append(button(image, enlarge, { title: "Enlarge" }));
  }
  const [image, src] = [box.children[picture.index].firstChild, `data:image/png;base64,${picture.png}`];
  if (image.src !== src) Object.assign(image, { alt: picture.title, src });
}
