// A plan's sheets, with each fault in its cell. Every change is checked by the service.

import { asForm, post } from "./api.js";
import { button, choice, faultList, fill, h, placeOf, tabs } from "./dom.js";
import { dataTable } from "./table.js";

export const PLAN_FILES = ".xlsx,.xlsm,.xls,.ods,.zip,.csv,.tsv,.txt";

const SETTINGS = [
  ["decimal", "Decimal mark", "ambiguous_number", [["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]]],
  ["date_order", "Dates", "ambiguous_date", [["dmy", "Day first"], ["mdy", "Month first"]]],
  ["encoding", "Code page", "encoding_assumed", [["cp1252", "Western"], ["cp1250", "Central European"], ["cp1251", "Cyrillic"], ["cp1253", "Greek"], ["cp1254", "Turkish"], ["cp850", "DOS"], ["mac_roman", "Old Mac"], ["cp932", "Japanese"], ["gbk", "Chinese"]]],
];

const letters = (n) => (n >= 26 ? letters(Math.floor(n / 26) - 1) : "") + String.fromCharCode(65 + (n % 26));
const indexOf = (name) => [...name].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

/** The choices that `faults` ask for, or that `settings` already hold. */
export function readingChoices(faults, settings, onchange) {
  const needed = SETTINGS.filter(([name, , code]) => settings.has(name) || faults.some((fault) => fault.code === code));
  return needed.map(([name, label, , options]) => {
    const element = choice(label, [["", "Choose"], ...options], (value) => {
      value ? settings.set(name, value) : settings.delete(name);
      return onchange(name);
    });
    element.select.value = settings.get(name) ?? "";
    return element;
  });
}

/** `answer` is that of POST /v1/sheets, and `files` are what it was read from, if the plan is not stored yet. */
export function sheetEditor(answer, { save, files }) {
  const settings = new URLSearchParams(files ? {} : { decimal: "point" }); // as the page shows a stored plan's numbers
  const [bar, faults, strip, panel] = [h("div", { class: "row" }), h("div"), h("div"), h("div")];
  const element = h("div", {}, h("div", { class: "card" }, bar), faults, strip, panel);
  let { sheets } = answer;
  let chosen = Math.max(0, sheets.findIndex((sheet) => sheet.title === [...answer.errors, ...answer.warnings][0]?.sheet));
  let checking = Promise.resolve();
  let table;

  const saver = button(files ? "Save the plan" : "Save as a new revision", async () => {
    await checking;
    if (answer.plan) await save(answer.plan);
  }, { class: "primary" });
  const [state, choices] = [h("span", { class: "quiet", role: "status" }), h("span", { class: "row" })];
  fill(bar, saver, choices, state);

  function check(fromFiles) {
    const mine = post(`sheets?${settings}`, fromFiles ? asForm(files) : { sheets }).then(
      (checked) => {
        if (checking !== mine) return;
        answer = checked;
        if (fromFiles) sheets = checked.sheets;
        draw();
      },
      (error) => {
        answer = { ...answer, plan: null };
        throw error;
      },
    );
    return (checking = mine);
  }

  function onedit({ sheet, row, column }, text) {
    const cells = (sheets[sheet].rows[row] ??= []);
    for (const each of [cells, ...(sheets[sheet].separator ? sheets[sheet].rows : [])]) while (each.length <= column) each.push("");
    cells[column] = text;
    element.toggleAttribute("data-unsaved", true);
    saver.disabled = false;
    return check();
  }

  function grid() {
    const { title, rows } = sheets[chosen];
    const width = rows.reduce((most, row) => Math.max(most, row.length), 0) + 1;
    const cells = [...rows, []].map((row, r) => [
      r + 1,
      ...Array.from({ length: width }, (_, c) => ({ value: row[c] ?? "", edit: { sheet: chosen, row: r, column: c } })),
    ]);
    for (const cell of cells[0].slice(1)) cell.tone = "main";
    for (const [tone, found] of [["warning", answer.warnings], ["bad", answer.errors]]) {
      for (const fault of found.filter((each) => each.sheet === title && each.row)) {
        const cell = cells[fault.row - 1]?.[1 + indexOf(fault.column ?? "A")];
        if (cell) Object.assign(cell, { tone, note: [cell.note, fault.message].filter(Boolean).join(" ") });
      }
    }
    return { title, columns: ["", ...Array.from({ length: width }, (_, c) => letters(c))], rows: cells, headings: 1, searched: 4, keepsFirstRow: true };
  }

  function open(n) {
    chosen = n;
    fill(panel, (table = dataTable(grid(), { onedit, inline: true, hint: "Type in any cell. The last row and column are free for more." })));
  }

  function faultItem(fault) {
    const n = sheets.findIndex((sheet) => sheet.title === fault.sheet);
    const reveal = () => {
      open(n);
      draw();
      if (fault.row) table.reveal(fault.row - 1, { sheet: n, row: fault.row - 1, column: indexOf(fault.column ?? "A") });
    };
    return [n < 0 ? placeOf(fault) : button(placeOf(fault), reveal, { class: "link" }), placeOf(fault) && ": ", fault.message];
  }

  function draw() {
    const changed = files || element.hasAttribute("data-unsaved");
    saver.disabled = !answer.plan || !changed;
    state.textContent = answer.errors.length ? "It can be saved once the errors are corrected." : changed ? "No errors." : "No changes yet.";
    fill(choices, readingChoices([...answer.errors, ...answer.warnings], settings, (name) => check(name === "encoding")));
    fill(faults, faultList("error", "bad", answer.errors, faultItem), faultList("warning", "warning", answer.warnings, faultItem));
    const entries = sheets.map(({ title }) => {
      const count = answer.errors.filter((fault) => fault.sheet === title).length;
      return { title: count ? `${title} (${count})` : title, class: count > 0 && "bad" };
    });
    fill(strip, tabs("Sheets", entries, chosen, open));
    if (table) table.update(grid());
    else if (sheets.length) open(chosen);
  }

  draw();
  return element;
}
