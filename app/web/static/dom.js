// Builds the page's elements. Text only ever becomes text nodes, so users' names cannot be markup.

export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), reporting(value));
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child !== false && child != null));
  return element;
}

/** Wraps an action, so that its failure is shown at the top of the page. */
export function reporting(action) {
  return async (...given) => {
    try {
      await action(...given);
    } catch (error) {
      showError(error);
    }
  };
}

export function showError(error) {
  if (error.status === 401) return; // the sign-in form has taken over
  const close = h("button", { class: "link", onclick: clearError }, "Dismiss");
  const lines = (error.faults ?? [error]).slice(0, 20).map((fault) => h("p", {}, worded(fault)));
  fill(document.getElementById("alert"), h("div", { class: "notice bad" }, lines, close));
  if (!error.faults) console.error(error);
}

export const clearError = () => fill(document.getElementById("alert"));

/** It is disabled while its action runs, so that a double click does nothing twice. */
export function button(label, action, properties = {}) {
  const element = h("button", { type: "button", ...properties, onclick }, label);
  async function onclick() {
    if (element.ariaDisabled) return;
    clearError();
    element.ariaDisabled = "true";
    try {
      await action();
    } finally {
      element.ariaDisabled = null;
    }
  }
  return element;
}

export function choice(label, options, onchange = () => {}) {
  const select = h("select", { onchange: () => onchange(select.value) }, options.map(([value, text]) => h("option", { value }, text)));
  return Object.assign(h("label", {}, label, select), { select });
}

export function fileButton(label, accept, action, properties = {}) {
  const onchange = async () => {
    const files = [...input.files];
    input.value = "";
    clearError();
    if (files.length) await action(files);
  };
  const input = h("input", { type: "file", accept, multiple: true, hidden: true, "aria-label": label, onchange });
  return h("span", {}, input, button(label, () => input.click(), properties));
}

/** `entries` are {title, class}. The arrow keys move between them. */
export function tabs(label, entries, chosen, onchoose) {
  const buttons = entries.map((entry, n) => h("button", { role: "tab", class: entry.class, onclick: () => choose(n) }, entry.title));
  function mark(n) {
    chosen = n;
    buttons.forEach((each, k) => Object.assign(each, { ariaSelected: k === n, tabIndex: k === n ? 0 : -1 }));
  }
  function choose(n) {
    mark(n);
    buttons[n].focus();
    return onchoose(n);
  }
  function onkeydown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) return choose((chosen + step + buttons.length) % buttons.length);
  }
  mark(chosen);
  return h("div", { role: "tablist", "aria-label": label, onkeydown }, buttons);
}

const formats = [2, 3].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: digits, trailingZeroDisplay: "stripIfInteger", signDisplay: "negative" }),
);

export function shown(value, share = false) {
  if (typeof value !== "number") return value === true ? "yes" : value === false ? "no" : String(value ?? "");
  return share ? `${formats[0].format(100 * value)}%` : formats[Math.abs(value) < 1 ? 1 : 0].format(value);
}

export const signed = (value) => (value > 0 ? "+" : "") + shown(value);
export const words = (name) => name === "mrp" ? "MRP" : name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
export const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
export const counted = (count, noun) => `${shown(count)} ${noun}${count === 1 ? "" : "s"}`;

export function placeOf(fault) {
  if (!fault.sheet) return fault.path ?? "";
  return [fault.sheet, fault.row && `row ${fault.row}`, fault.column && `column ${fault.column}`].filter(Boolean).join(", ");
}

export const worded = (fault) => [placeOf(fault), fault.message].filter(Boolean).join(": ");

export function faultList(noun, tone, faults, item = (fault) => fault.message) {
  if (!faults.length) return null;
  const items = faults.slice(0, 200).map((fault) => h("li", {}, item(fault)));
  const open = tone === "bad" || faults.length < 3;
  return h("details", { class: `notice ${tone}`, open }, h("summary", {}, counted(faults.length, noun)), h("ul", {}, items));
}

export function indicators(list) {
  const entry = (each) => h("div", { class: each.tone }, h("dt", {}, each.name), h("dd", {}, shown(each.value, each.share) || "none yet"));
  return h("dl", { class: "indicators" }, list.map(entry));
}
