// Building elements, menus and questions. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function el(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = Object.assign(document.createElement(name), properties);
  node.classList.add(...classes);
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

export const button = (text, onclick, more = {}) => el("button", { type: "button", onclick, ...more }, text);

export function select(options, value, properties = {}) {
  const node = el("select", properties, options.map(([key, text]) => el("option", { value: key }, text)));
  node.value = value;
  return node;
}

// Like replaceChildren, for plain elements, but it touches only the text that differs. That is
// quicker to lay out, and keeps a table's scroll.
export function patch(parent, fresh) {
  const olds = [...parent.childNodes];
  olds.slice(fresh.length).forEach((old) => old.remove());
  fresh.forEach((node, index) => patchOne(parent, olds[index], node));
}

function patchOne(parent, old, node) {
  if (!old) parent.append(node);
  else if (old.isEqualNode(node)) return;
  else if (old.nodeType === Node.TEXT_NODE && node.nodeType === Node.TEXT_NODE) old.data = node.data;
  else if (old.cloneNode().isEqualNode(node.cloneNode())) patch(old, [...node.childNodes]);
  else old.replaceWith(node);
}

const madeFrom = new WeakMap(); // each element's data, as JSON

// The same for a list of data. It builds an element only for an item that has changed.
export function patchEach(parent, items, build) {
  const olds = [...parent.children];
  olds.slice(items.length).forEach((old) => old.remove());
  items.forEach((item, index) => {
    const json = JSON.stringify(item);
    if (madeFrom.get(olds[index]) === json) return;
    patchOne(parent, olds[index], build(item));
    madeFrom.set(parent.children[index], json);
  });
}

// Changes only the part of a box's text that differs, which keeps its scroll and its cursor.
export function patchBox(box, text) {
  const [old, fresh] = [box.value, text.replace(/\r\n?/g, "\n")];
  if (old === fresh) return;
  const shared = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shared && old[head] === fresh[head]) head += 1;
  while (head + tail < shared && old.at(-1 - tail) === fresh.at(-1 - tail)) tail += 1;
  box.setRangeText(fresh.slice(head, fresh.length - tail), head, old.length - tail);
}

// An item is { text, hint, also, act }, or a heading as a plain string. With `filter`, the name of a
// box above the items, typing narrows them down by their text, their hint and `also`.
export function openMenu(opener, items, filter = "") {
  const menu = byId("menu");
  const list = el("div", { role: "menu", ariaLabel: opener.ariaLabel ?? opener.textContent });
  const box = filter && el("input", { type: "search", placeholder: filter, ariaLabel: filter, spellcheck: false });
  const choose = (item) => {
    menu.hidePopover();
    opener.focus();
    item.act();
  };
  const show = (shown) => {
    list.replaceChildren();
    let group = list;
    for (const item of shown) {
      if (typeof item === "string") list.append((group = el("div", { role: "group", ariaLabel: item }, el("h3", { ariaHidden: true }, item))));
      else group.append(el("button", { role: "menuitem", onclick: () => choose(item) }, el("span", {}, item.text), item.hint && el("small", {}, item.hint)));
    }
  };
  items = items.filter(Boolean);
  show(items);
  if (box) box.oninput = () => show(box.value.trim() ? matching(items, box.value) : items);
  menu.replaceChildren(box, list);
  menu.onkeydown = (event) => {
    const buttons = [...list.querySelectorAll("button")];
    const here = buttons.indexOf(document.activeElement);
    let next = { ArrowDown: here + 1, ArrowUp: Math.max(here, 0) - 1, ...(here >= 0 && { Home: 0, End: -1 }) }[event.key];
    if (box && /^(\S|Backspace)$/.test(event.key)) box.focus();
    else if (/^\w$/.test(event.key)) {
      const turned = [...buttons.slice(here + 1), ...buttons];
      next = buttons.indexOf(turned.find((b) => b.textContent.toLowerCase().startsWith(event.key)) ?? buttons[here]);
    }
    const takesFirst = event.key === "Enter" && event.target === box;
    if (takesFirst) buttons[0]?.click();
    if (next !== undefined) buttons.at(next % buttons.length)?.focus();
    if (event.key === "Tab" || event.key === "Escape") choose({ act() {} });
    if (next !== undefined || takesFirst || event.key === "Escape") event.preventDefault();
  };
  menu.style.inset = "0 auto auto 0";
  menu.showPopover();
  const from = opener.getBoundingClientRect();
  const size = menu.getBoundingClientRect();
  menu.style.left = `${Math.max(4, Math.min(from.left, innerWidth - size.width - 4))}px`;
  menu.style.top = `${Math.max(4, Math.min(from.bottom + 2, innerHeight - size.height - 4))}px`;
  (box || list.querySelector("button"))?.focus();
}

// Those whose text starts with what is typed come first, and those that match by a hint last.
function matching(items, typed) {
  const plain = (text) => text.toLowerCase().replace(/[/-]/g, "").replaceAll("_", " ").trim();
  const holds = (text) => plain(typed).split(/\s+/).every((word) => plain(text).includes(word));
  const rank = ({ text, hint, also }) =>
    [plain(text).startsWith(plain(typed)), holds(text), holds([text, hint, also].join(" "))].indexOf(true);
  const found = items.filter((item) => item.act && rank(item) >= 0).sort((a, b) => rank(a) - rank(b));
  return found.length ? found : ["Nothing here matches"];
}

export function showDialog(...children) {
  const dialog = byId("dialog");
  dialog.replaceChildren(...children);
  dialog.ariaLabel = dialog.querySelector("h2, h3, label")?.textContent ?? dialog.querySelector("img")?.alt ?? "Question";
  dialog.onclick = (event) => {
    if (event.target === dialog) dialog.close();
  };
  dialog.showModal();
  return dialog;
}

export function askForText(question, value, then, required = true) {
  const input = el("input", { value, required, autofocus: true });
  const onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
    then(input.value.trim());
  };
  const dialog = showDialog(
    el("form", { onsubmit }, el("label", {}, question, input), el("button.primary", {}, "OK"),
      button("Cancel", () => dialog.close())),
  );
  input.select();
}

export function notify(text) {
  const notices = byId("notices");
  if ([...notices.children].some((notice) => notice.firstChild.textContent === text)) return;
  const notice = el("p", {}, el("span", {}, text), button("Dismiss", () => notice.remove()));
  notices.append(notice);
}
