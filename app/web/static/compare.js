// What changed from an earlier result. Its parts vary by kind, so they are laid out by their shape.

import { get } from "./api.js";
import { choice, fill, h, shown, signed, when, words } from "./dom.js";
import { dataTable } from "./table.js";

const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isDifference = (value) => isObject(value) && "change" in value;

export async function comparison(job, others, earlier) {
  const body = h("div");
  const options = others.map((other) => [other.id, `${when(other.created_at)}, revision ${other.revision}: ${shown(other.objective)}`]);
  if (earlier && !others.some((other) => other.id === earlier)) options.unshift([earlier, "The result that this one started from"]);
  async function show(id) {
    try {
      fill(body, laidOut(await get(`jobs/${encodeURIComponent(id)}/compare/${job.id}`)));
    } catch (error) {
      fill(body, h("p", { class: "notice" }, error.message));
    }
  }
  const picker = choice("Compared with", [["", "Choose a result"], ...options], (id) => (id ? show(id) : fill(body)));
  if (earlier && job.objective !== null) await show((picker.select.value = earlier));
  return h("div", {}, h("div", { class: "card" }, picker), body);
}

function laidOut(changes) {
  const [figures, lists] = [[], []];
  (function walk(part, path) {
    for (const [name, value] of Object.entries(part)) {
      const title = words([...path, name.replaceAll("_", " ")].join(": "));
      if (Array.isArray(value)) value.length && lists.push(listTable(title, value));
      else if (isDifference(value)) (value.before || value.after) && figures.push([title, ...difference(value, name.endsWith("_rate"))]);
      else if (isObject(value)) walk(value, [...path, name.replaceAll("_", " ")]);
      else if (value !== null) figures.push([title, null, value, null]);
    }
  })(changes, []);
  const tables = [{ title: "Figures", columns: ["Figure", "Before", "After", "Change"], rows: figures, headings: 1 }, ...lists];
  return h("div", { class: "columns" }, tables.map((table) => dataTable(table, { hint: h("h2", {}, table.title) })));
}

function difference({ before, after, change }, share) {
  return [before, after, change].map((value, n) => ({ value, text: n === 2 && !share ? signed(value) : shown(value, share) }));
}

function listTable(title, entries) {
  const flat = (value) => {
    if (isDifference(value)) return value.change === 0 ? shown(value.after) : `${shown(value.before)} to ${shown(value.after)}`;
    return value !== null && typeof value === "object" ? Object.values(value).map(flat).map((each) => shown(each)).join(", ") : value;
  };
  const objects = entries.map((entry) => (isObject(entry) ? entry : { "": entry }));
  const names = [...new Set(objects.flatMap(Object.keys))];
  return { title, columns: names.map(words), rows: objects.map((entry) => names.map((name) => flat(entry[name] ?? null))), headings: 1 };
}
