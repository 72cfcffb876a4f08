// One row of the form. `update` gives it the server's newest description of its key.

import { button, byId, el, select } from "./dom.js";
import { follow, isDragging, numberIn, stepped, written } from "./drag.js";
import { edit } from "./flow.js";
import { state } from "./state.js";

const TYPING_MS = 350;
export const SPREAD = {
  adverse: "Adverse", favorable: "Favourable", plus_minus: "±", adverse_by: "Adverse by", favorable_by: "Favourable by",
};
const LAWS = ["uniform", "triangular", "gaussian"];
export const HINT = "Drag a name sideways, or press ↑ and ↓, to change its number. The ⋯ beside it solves or sweeps.";

export const idOf = (path) => path.join("\u001f");
export const insteadId = (node) => `${idOf(node.path)} instead`;

// The edits that make room for a key: its rivals go, and so does what it was added in place of.
export function withoutRivals(node) {
  const isInstead = state.opened.includes(insteadId(node));
  state.opened = state.opened.filter((id) => id !== insteadId(node));
  return [...(node.rivals ?? []), ...((isInstead && node.alternatives) || [])].map(({ path }) => ({ do: "remove", path }));
}

// A blank field has no key in the text to hold its unit, so that is kept here, by the field's id.
export const blankUnits = new Map();

// A row stays in the form while it has no value, and so do the tables around it.
export function keepOpen(path) {
  state.opened = [...new Set([...state.opened, ...path.map((_, end) => idOf(path.slice(0, end + 1)))])];
}

export function showHelp(node) {
  const about = [node.help, node.limits, node.standing === "default" && "This is the default", node.source && `Source: ${node.source}`];
  byId("help").replaceChildren(el("strong", {}, node.label), about.filter(Boolean).join(". ") + ".");
}

// What is typed goes in after a pause, on Enter, or on leaving the box.
function textBox(properties, commit, tag = "input") {
  const box = el(tag, { spellcheck: false, autocomplete: "off", autocapitalize: "off", ...properties });
  let timer = null;
  box.settle = () => {
    if (box.dirty) commit(box.value);
    box.dirty = false;
    clearTimeout(timer);
  };
  box.oninput = () => {
    box.dirty = box.typed = true;
    clearTimeout(timer);
    if (!/^$|^[-+]$|\d[.,e]-?$/i.test(box.value.trim())) timer = setTimeout(box.settle, TYPING_MS);
  };
  box.onchange = () => {
    box.typed = false;
    box.settle();
  };
  box.show = (text) => box.typed || box.value === text || (box.value = text);
  return box;
}

export const moreButton = (node, onclick) =>
  button("⋯", onclick, {
    id: `${idOf(node.path)} menu`, className: "more", ariaLabel: `More for ${node.label}`, ariaHasPopup: "menu",
  });

export const sourceNote = (node) => node.source && el("small.source", { title: node.source }, `Source: ${node.source}`);

export function field(node, actions) {
  const id = idOf(node.path);
  const set = (text, more = {}) => {
    if (!text.trim()) keepOpen(node.path);
    if (!text.trim() && !more.part && control.unit?.options) blankUnits.set(id, control.unit.value);
    edit(...(text.trim() ? withoutRivals(node) : []), { do: "set", path: node.path, text, unit: control.unit?.options ? control.unit.value : node.unit, ...more });
  };
  const control = CONTROLS[node.kind](() => node, set, actions);
  control.input.id = id;
  control.input.setAttribute("aria-describedby", "help");
  const name = el("label", { htmlFor: id, onpointerdown: control.drag }, node.label);
  const more = moreButton(node, () => actions.menu(node, more));
  const row = el(`div.field.${node.kind}`, {}, name, control.input, control.unit, more, sourceNote(node), control.extra);
  row.dataset.key = node.path.join(".");
  row.addEventListener("focusin", () => showHelp(node));
  row.onpointerenter = () => isDragging() || showHelp(node);
  row.update = (newer, waiting) => {
    node = newer;
    row.dataset.standing = node.standing;
    if (!waiting) control.update();
  };
  row.update(node, false);
  return row;
}

// A unit that is picked straight after typing names that number. At any other time it converts.
let justTyped = null;
addEventListener("focusin", ({ target }) => {
  if (justTyped && ![justTyped.id, `${justTyped.id} unit`].includes(target.id)) justTyped = null;
});

function numberControl(now, set, actions) {
  const input = textBox({ placeholder: now().standing === "required" ? "required" : "" }, set);
  input.addEventListener("input", () => (justTyped = { id: input.id, value: numberIn(input.value) }));
  const move = (from, steps) => {
    justTyped = null;
    input.typed = input.dirty = false;
    set((input.value = written(stepped(now(), from, steps))));
  };
  input.onkeydown = (event) => {
    const [sign, from] = [{ ArrowUp: 1, ArrowDown: -1 }[event.key], numberIn(input.value)];
    if (!sign || from === null) return;
    event.preventDefault();
    move(from, sign * (event.shiftKey ? 10 : 1));
  };
  const drag = (event) => {
    const from = numberIn(input.value);
    if (event.button || from === null) return;
    event.preventDefault();
    follow(event, (steps) => move(from, steps));
  };
  const { units, label, path } = now();
  let unit = el("span.unit", {}, units.find(([suffix]) => suffix === now().unit)?.[1]);
  if (units.length > 1 && !now().spread) {
    unit = select(units.map(([suffix, text]) => [suffix, text || "–"]), now().unit, {
      id: `${idOf(path)} unit`, className: "unit", ariaLabel: `Unit of ${label}`,
    });
    let byKeys = false; // the arrow keys pick each unit on the way to the one that is meant
    unit.onkeydown = (event) => (byKeys = event.key !== "Enter");
    unit.onpointerdown = () => (byKeys = false);
    unit.onchange = () => {
      const value = numberIn(input.value);
      const namesIt = value !== null && justTyped?.id === input.id && justTyped.value === value;
      if (!byKeys) justTyped = null;
      input.typed = input.dirty = false;
      if (namesIt) set(input.value);
      else if (input.value.trim()) edit({ do: "unit", path, text: input.value, unit: unit.value });
      else blankUnits.set(input.id, unit.value);
    };
  }
  const parts = now().spread || actions.hasSpread(now()) ? spreadControls(now, set) : [];
  return {
    input, unit, drag,
    extra: parts.length > 0 && el("div.spread", {}, parts.map(({ label }) => label)),
    update() {
      input.show(now().value);
      const { value, standing } = now();
      if (value && standing === "given") blankUnits.delete(idOf(path));
      const kept = (input.typed || !value) && blankUnits.get(idOf(path));
      if (unit.options && (kept || value || standing === "given")) unit.value = kept || now().unit;
      parts.forEach(({ update }) => update());
    },
  };
}

function spreadControls(now, set) {
  const id = (part) => `${idOf(now().path)} ${part}`;
  const ends = Object.entries(SPREAD).map(([part, words]) => {
    const box = textBox({ id: id(part) }, (text) => set(text, { part }));
    return { label: el("label", {}, words, box), update: () => box.show(now().spread?.[part] ?? "") };
  });
  const law = select(LAWS.map((name) => [name, name]), "", { id: id("law"), onchange: () => set(law.value, { part: "law" }) });
  const update = () => (law.value = (now().spread?.law ?? LAWS[0]).replace("normal", "gaussian"));
  return [...ends, { label: el("label", {}, "Law", law), update }];
}

function choiceControl(now, set) {
  const input = select([], "", { onchange: () => set(input.value) });
  const update = () => {
    const { choices, value } = now();
    const same = choices.find((choice) => choice.toLowerCase() === value.toLowerCase()) ?? value;
    const all = [...new Set(choices.includes(same) ? choices : [same, ...choices])];
    if (input.options.length !== all.length || input.options[0].value !== all[0]) {
      input.replaceChildren(...all.map((choice) => el("option", { value: choice }, choice || "choose…")));
    }
    input.value = same;
  };
  return { input, update };
}

function textControl(now, set) {
  const input = textBox({}, set);
  return { input, update: () => input.show(now().value) };
}

function linesControl(now, set) {
  const input = textBox({ rows: 4 }, set, "textarea");
  return { input, update: () => input.show(now().value) };
}

function fileControl(now, set, actions) {
  const unit = button("Choose…", () => actions.chooseFile(now()), { className: "unit" });
  return { ...textControl(now, set), unit };
}

function noteControl(now) {
  const input = el("input", { readOnly: true });
  return { input, update: () => (input.value = now().value) };
}

const CONTROLS = { number: numberControl, choice: choiceControl, text: textControl, lines: linesControl, file: fileControl, note: noteControl };
