// From an edit to the text, the answer and the pictures. Each of the three has one request in
// flight at most, and then takes up the newest state, so a late reply cannot overwrite a newer one.

import { GONE, job } from "./api.js";
import { byId, notify } from "./dom.js";
import { isDragging } from "./drag.js";
import { remember, state, store } from "./state.js";

const PATIENCE_MS = 800; // an outdated answer that takes longer is cancelled
const QUIET_MS = 300;
const SETTLE_MS = 180;
const PAUSE_MS = 400; // longer than a slow step of a drag
const [LEAST_WAIT_MS, MOST_WAIT_MS] = [1000, 3000];
const WAIT_PER_DRAWING = 5;

// main.js fills these in.
export const on = {};

function oneAtATime(step) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await step().catch((error) => notify(error.message));
    }
    running = false;
  };
}

// The progress bar shows the newest of the jobs that are taking a while.
const slow = [];

function showProgress() {
  const task = slow.at(-1);
  byId("busy").hidden = !task;
  if (!task) return;
  const bar = byId("busy").querySelector("progress");
  byId("doing").textContent = task.progress?.what ?? task.what;
  if (task.progress) Object.assign(bar, { max: task.progress.of, value: task.progress.done });
  else bar.removeAttribute("value");
  byId("cancel").onclick = () => task.control.abort();
}

export async function* withProgress(what, name, ask, control = new AbortController()) {
  const task = { what, control };
  const timer = setTimeout(() => slow.push(task) && showProgress(), QUIET_MS);
  try {
    for await (const reply of job(name, ask, control.signal)) {
      task.progress = reply.progress ?? task.progress;
      showProgress();
      yield reply;
    }
  } finally {
    clearTimeout(timer);
    if (slow.includes(task)) slow.splice(slow.indexOf(task), 1);
    showProgress();
  }
}

let sent = 0; // how many of the edits are on their way

// Each call puts `act` off until a pause, but not past `mostMs` from the first call.
function putOff(act) {
  let [pause, overdue] = [null, null];
  const now = () => {
    [pause, overdue].forEach(clearTimeout);
    overdue = null;
    act();
  };
  return (pauseMs, mostMs) => {
    clearTimeout(pause);
    pause = setTimeout(now, pauseMs);
    overdue ??= setTimeout(now, mostMs);
  };
}

let isFormDue = false;
const formLater = putOff(() => {
  isFormDue = true;
  updateForm();
});

// The form costs as much as the answer, so during a drag it waits for a pause, or for a second.
function wantsForm() {
  const wants = isFormDue || !isDragging();
  isFormDue = false;
  if (!wants) formLater(PAUSE_MS, LEAST_WAIT_MS);
  return wants;
}

const updateForm = oneAtATime(async () => {
  const { work, edits } = state;
  let before = work.text;
  sent = edits.length;
  try {
    for await (const reply of job("edit", { work, edits, wants_form: wantsForm() })) {
      const text = reply.edited ?? reply.text;
      if (text === undefined || state.work !== work || work.text !== before) continue;
      state.edits = state.edits.slice(sent);
      sent = 0;
      work.text = text;
      if (text !== before) recompute();
      before = text;
      on.text();
      store();
      reply.notices.forEach(notify);
      if ("form" in reply) on.form(reply);
    }
  } catch (error) {
    // An edit that the server cannot make must not block those after it.
    if (error.message === GONE) return on.answer({ problems: [{ text: GONE, path: [], retry: true }] });
    state.edits = state.edits.slice(sent);
    throw error;
  } finally {
    sent = 0;
  }
});

export function edit(...changes) {
  const action = ({ do: what, path, part }) => JSON.stringify([what, path, part]);
  remember(changes.at(-1).do === "set" ? action(changes.at(-1)) : "");
  for (const change of changes) {
    const waiting = state.edits.length > sent && state.edits.at(-1);
    if (waiting && change.do === "set" && action(waiting) === action(change)) state.edits.pop();
    state.edits.push(change);
  }
  store();
  updateForm();
}

// After any change that did not come from the form.
export function refresh() {
  store();
  updateForm();
  recompute();
}

let version = 0;
let flying = null;

export function recompute() {
  version += 1;
  on.waiting(true);
  const outdated = flying;
  if (outdated) setTimeout(() => outdated.control.abort(), PATIENCE_MS - (performance.now() - outdated.start));
  updateAnswer();
}

const updateAnswer = oneAtATime(async () => {
  const [asked, work, control] = [version, structuredClone(state.work), new AbortController()];
  const what = { run: "Computing", solve: "Solving", sweep: "Sweeping" }[work.goal.kind];
  flying = { control, start: performance.now() };
  try {
    for await (const reply of withProgress(what, "answer", { work, pinned: state.pinned }, control)) {
      if (work.name !== state.work.name) continue;
      if (reply.view) state.good = work;
      if (reply.view || (reply.problems && asked === version)) on.answer(reply);
      if (reply.differences) on.differences(reply.differences);
      if ("diagram" in reply) on.diagram(reply.diagram);
      if (reply.figures) draw(reply.figures);
    }
  } catch (error) {
    const text = error.name === "AbortError" ? "The calculation was cancelled." : error.message;
    if (asked === version) on.answer({ problems: [{ text, path: [], retry: true }] });
  } finally {
    flying = null;
    store();
    on.waiting(asked !== version);
  }
});

// After a reload with a mistake in the scenario, the last good result comes back too.
export async function showLastGood() {
  if (!state.good || state.good.text === state.work.text) return;
  const work = { ...state.good, goal: { kind: "run" } };
  for await (const reply of withProgress("Computing", "answer", { work })) {
    if (reply.view) on.answer(reply);
    if ("diagram" in reply) on.diagram(reply.diagram);
    if (reply.figures) draw(reply.figures);
  }
}

let figures = "";
let drawn = "";

let drawingMs = 0; // how long the last pictures took
const picturesLater = putOff(() => updatePictures());

// Drawing would slow the numbers down. During a drag it waits for a pause, or else takes only a small
// share of the time.
function draw(key) {
  figures = key;
  on.drawing(figures !== drawn);
  const mostMs = Math.min(Math.max(WAIT_PER_DRAWING * drawingMs, LEAST_WAIT_MS), MOST_WAIT_MS);
  picturesLater(isDragging() ? PAUSE_MS : SETTLE_MS, mostMs);
}

const updatePictures = oneAtATime(async () => {
  const key = figures;
  if (!key || key === drawn) return;
  drawn = "";
  const start = performance.now();
  for await (const reply of job("pictures", { figures: key })) on.pictures(reply);
  drawingMs = performance.now() - start;
  drawn = key;
  on.drawing(figures !== drawn);
});

export function forgetPictures() {
  figures = drawn = "";
}
