// Wires the page together.

import { start } from "./api.js";
import { showDiagram } from "./diagram.js";
import { byId, notify, openMenu, patch, patchBox } from "./dom.js";
import { HINT, blankUnits, withoutRivals } from "./fields.js";
import { chooseScenario, download, downloadScenario, limits, openFiles } from "./files.js";
import { edit, forgetPictures, on, recompute, refresh, showLastGood } from "./flow.js";
import { goTo, nodeOfKey, showForm, showProblems } from "./form.js";
import { closeGoal, relabelGoal, showGoal } from "./goal.js";
import { showNeeds } from "./needs.js";
import { downloadReport } from "./report.js";
import { clearResult, showBusy, showDifferences, showPictures, showStale, showView } from "./result.js";
import { showStart, wireStart } from "./start.js";
import { earlierWork, remember, restore, state, store, travel } from "./state.js";
import { forgetUnderstanding, startUnderstanding, understand } from "./understanding.js";

const TYPING_MS = 200;
const text = byId("text");
const about = await start();
limits.bytes = about.most_upload_bytes;

function showWork() {
  const { name, files } = state.work;
  patchBox(text, state.work.text);
  patch(byId("name"), [new Text(name)]);
  patch(byId("files"), [new Text(`Its files: ${Object.keys(files).join(", ")}`)]);
  byId("files").hidden = !Object.keys(files).length;
  byId("undo").disabled = !state.past.length;
  byId("redo").disabled = !state.future.length;
}

function replaced() {
  blankUnits.clear();
  Object.assign(state, { edits: [], opened: [] });
  showWork();
  showGoal();
  refresh();
}

function begin(work) {
  remember();
  Object.assign(state, { work: { files: {}, goal: { kind: "run" }, ...work }, good: null, folded: [] });
  for (const part of [text, byId("form")]) part.scrollTo(0, 0);
  byId("help").textContent = HINT;
  clearResult();
  forgetPictures();
  forgetUnderstanding();
  replaced();
}

function showSide(side) {
  document.querySelector("main").dataset.side = side;
  for (const tab of byId("sides").children) tab.ariaPressed = tab.dataset.side === side;
}

function showProblem({ text: words, path }) {
  showSide(path ? "form" : "text");
  if (path) return goTo(path);
  const lines = text.value.split("\n");
  const number = Number(words.match(/^line (\d+)/)?.[1] ?? 1);
  const from = lines.slice(0, number - 1).join("\n").length + (number > 1);
  text.setSelectionRange(from, from + (lines[number - 1] ?? "").length);
  text.focus();
}

function adopt({ key, value }) {
  const node = nodeOfKey(key);
  if (!node) return notify(`The form no longer has ${key}. Type the value in the text.`);
  closeGoal();
  edit(...withoutRivals(node), { do: "set", path: node.path, unit: node.unit, text: String(Number(value.toPrecision(9))) });
}

Object.assign(on, {
  text: showWork,
  form({ form, assumed, study }) {
    byId("form").inert = !form;
    if (!form) return;
    byId("study").textContent = about.studies[study];
    showForm(form);
    showStart({ form, study, assumed });
    relabelGoal();
  },
  answer({ view, problems = [], results, command }) {
    if (view) showView(view, adopt);
    if (results) relabelGoal(results);
    if (command) patch(byId("command"), [new Text(command)]);
    const mistakes = problems.filter(({ need }) => !need);
    showProblems(mistakes);
    showStale(mistakes, showProblem, refresh, view?.partial);
    showNeeds(problems, Boolean(view));
    if (view?.partial) showPictures({ pictures: 0 });
    const syntax = problems.filter(({ path }) => !path).map((problem) => problem.text).join(" ");
    Object.assign(byId("syntax"), { textContent: syntax, hidden: !syntax });
    byId("pin").disabled = !view || view.partial || state.good.goal.kind === "sweep";
    understand(view);
    showWork();
  },
  waiting: (busy) => showBusy(byId("result"), busy),
  drawing: (busy) => showBusy(byId("pictures"), busy),
  differences: (view) => showDifferences(state.pinned && view),
  diagram: showDiagram,
  pictures: showPictures,
});

let typing = null;
text.oninput = () => {
  remember("text");
  state.work.text = text.value;
  store();
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_MS);
};

byId("examples").onclick = ({ target }) => {
  const earlier = earlierWork();
  const items = Object.entries(about.studies).flatMap(([study, title]) => [
    title,
    ...about.examples.filter((example) => example.study === study).map((example) => ({
      text: example.title, act: () => begin({ name: `${example.name}.toml`, text: example.text }),
    })),
    { text: `An empty ${study} scenario`, act: () => begin({ name: `${study}.toml`, text: `study = "${study}"\n` }) },
  ]);
  openMenu(target, [earlier && { text: "Where you left off", hint: earlier.name, act: () => begin(earlier) }, ...items]);
};

byId("download").onclick = ({ target }) =>
  openMenu(target, [
    { text: "Scenario", hint: "The text, with your comments", act: downloadScenario },
    { text: "Report…", hint: "One HTML file, which prints on A4 or Letter", act: downloadReport },
    { text: "Workbook", hint: "For Excel or LibreOffice, with a budget's formulas", act: () => download("xlsx") },
    { text: "JSON", hint: "Every value, unrounded", act: () => download("json") },
    { text: "CSV", act: () => download("csv") },
  ]);

function go(from, to) {
  travel(from, to);
  replaced();
}

const undo = () => go(state.past, state.future);
const redo = () => go(state.future, state.past);
byId("undo").onclick = undo;
byId("redo").onclick = redo;
addEventListener("keydown", (event) => {
  const isTyping = event.target === text || event.target.typed || event.target.closest("#goal, dialog");
  if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z" || isTyping) return;
  event.preventDefault();
  (event.shiftKey ? redo : undo)();
});

wireStart(begin);
byId("open").onclick = () => chooseScenario(begin);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openFiles([...event.dataTransfer.files], begin).catch((error) => notify(error.message));
});
// What has been typed, and is still waiting for its pause, survives a reload too.
addEventListener("pagehide", () => document.activeElement.settle?.());
byId("sides").onclick = ({ target }) => target.dataset.side && showSide(target.dataset.side);
byId("copy").onclick = () => navigator.clipboard.writeText(byId("command").textContent).catch(() => getSelection().selectAllChildren(byId("command")));
byId("help").textContent = HINT;

if (!restore()) {
  Object.assign(state.work, about.work);
  about.notices.forEach(notify);
}
startUnderstanding(begin, (path) => showProblem({ path }));
showWork();
showGoal();
await showLastGood().catch(() => {});
refresh();
