// A table that shows one page of its rows at a time. It is one stop for the Tab key; the arrow keys move inside it.

import { button, fill, h, shown } from "./dom.js";

const CELLS_AT_ONCE = 1800;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const cellOf = (cell) => (cell !== null && typeof cell === "object" ? cell : { value: cell });

/** `onedit(edit, value)` gets what was typed, or true or false. With `inline`, notes stand in their cells. */
export function dataTable(table, { onedit, hint = "", inline = false } = {}) {
  let first = 0;
  let size;
  const search = h("input", { type: "search", placeholder: "Find", "aria-label": `Find in ${table.title}`, oninput: () => turn(0) });
  const scroll = h("div", { class: "scroll", role: "region", "aria-label": table.title, onkeydown, onfocusin });
  const [range, note] = [h("span", { class: "quiet" }), h("div", { class: "table-foot quiet", "aria-live": "polite" })];
  const [previous, next] = [button("Previous", () => turn(first - size)), button("Next", () => turn(first + size))];
  const tools = h("div", { class: "row" }, search, range, previous, next);
  const element = h("section", { class: "card" }, h("header", { class: "row spread" }, h("span", { class: "quiet" }, hint), tools), scroll, note);

  function turn(to) {
    first = Math.max(to, 0);
    draw();
    scroll.scrollTop = 0;
  }

  function matching() {
    const wanted = search.value.trim().toLowerCase();
    const about = (row) => row.slice(0, table.searched ?? table.headings).map((cell) => cellOf(cell).value ?? "");
    return wanted ? table.rows.filter((row) => about(row).join(" ").toLowerCase().includes(wanted)) : table.rows;
  }

  function draw() {
    const rows = matching();
    size = Math.max(10, Math.min(100, Math.floor(CELLS_AT_ONCE / table.columns.length)));
    if (first >= rows.length) first = 0;
    const found = rows.slice(first, first + size);
    const page = table.keepsFirstRow && found[0] !== table.rows[0] ? [table.rows[0], ...found] : found;
    const isNumber = table.columns.map((_, n) => !inline && page.some((row) => typeof cellOf(row[n]).value === "number"));
    const head = table.columns.map((name, n) => h("th", { scope: "col", class: isNumber[n] && "number" }, name));
    const active = document.activeElement;
    const typing = scroll.contains(active) && active.dataset.key;
    const [typed, caret] = [active.value, [active.selectionStart, active.selectionEnd]];
    const unsent = typing && active.type === "text" && typed !== active.dataset.sent;
    if (unsent) active.dataset.sent = typed; // removing it must not count as leaving the cell
    const position = [...scroll.querySelectorAll("[data-key]")].indexOf(active);
    fill(scroll, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, page.map((row, r) => tableRow(row, page[r - 1])))));
    const stops = scroll.querySelectorAll("[data-key]");
    const stop = typing ? (withKey(typing) ?? stops[Math.min(position, stops.length - 1)]) : stops[0];
    scroll.tabIndex = stop ? -1 : 0;
    if (stop) stop.tabIndex = 0;
    if (typing && stop) {
      stop.focus({ preventScroll: true });
      if (unsent && stop.dataset.key === typing) {
        stop.value = typed;
        stop.setSelectionRange(...caret);
      }
    }
    tools.hidden = table.rows.length <= 20;
    range.textContent = rows.length ? `${shown(first + 1)} to ${shown(first + found.length)} of ${shown(rows.length)}` : "No rows";
    previous.hidden = next.hidden = rows.length <= size;
    [previous.disabled, next.disabled] = [first === 0, first + size >= rows.length];
    requestAnimationFrame(keepHeadingsInView);
  }

  function tableRow(row, above) {
    const heading = row.slice(0, table.headings).map((cell) => cellOf(cell).value);
    const repeated = table.headings > 1 && above !== undefined && cellOf(above[0]).value === heading[0];
    const cells = row.map((each, n) => {
      if (n < table.headings) return h("th", { scope: "row", class: n === 0 && repeated && "repeated" }, shown(heading[n]));
      return tableCell(cellOf(each), `${heading.join(", ")}, ${table.columns[n]}`);
    });
    return h("tr", { class: table.headings > 1 && above && !repeated && "first" }, cells);
  }

  function tableCell({ value, text: worded, note, tone, edit }, label) {
    const isText = typeof value === "string";
    const classes = [!isText && typeof value !== "boolean" && "number", tone, edit && onedit && "editable", isText && value.length > 60 && "long"];
    const properties = { class: classes.filter(Boolean).join(" "), title: !inline && note };
    if (!edit || !onedit) return h("td", { ...properties, ...(note && { tabindex: -1, "data-key": label }) }, worded ?? shown(value));
    const isFlag = typeof value === "boolean" && !inline;
    const text = typeof value === "number" && !inline ? String(Number(value.toFixed(3))) : String(value ?? "");
    const input = h("input", {
      ...(isFlag ? { type: "checkbox", checked: value } : { type: "text", size: 1, value: text, "data-sent": text }),
      tabindex: -1,
      "aria-label": label,
      "aria-invalid": inline && tone === "bad" && "true",
      "data-key": JSON.stringify(edit),
      [isFlag ? "onchange" : "onblur"]: () => {
        if (isFlag) return onedit(edit, input.checked);
        if (input.value !== input.dataset.sent) return onedit(edit, (input.dataset.sent = input.value));
      },
    });
    return h("td", properties, input, inline && note && h("div", { class: "fault" }, note));
  }

  function keepHeadingsInView() {
    const rows = [...scroll.querySelectorAll("tr")];
    const widths = [...rows[0].cells].slice(0, table.headings).map((cell) => cell.getBoundingClientRect().width);
    let left = 0;
    widths.forEach((width, n) => {
      if (left + width > scroll.clientWidth / 2) return;
      for (const row of rows) {
        row.cells[n].classList.add("stays");
        row.cells[n].style.left = `${left}px`;
      }
      left += width;
    });
  }

  const withKey = (key) => [...scroll.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);

  function onfocusin({ target }) {
    if (!target.dataset.key) return;
    for (const each of scroll.querySelectorAll("[data-key][tabindex='0']")) each.tabIndex = -1;
    target.tabIndex = 0;
    note.textContent = target.closest("td").title;
    if (target.type === "text") target.select();
  }

  function onkeydown(event) {
    const { target, key } = event;
    if (key === "Escape" && target.type === "text") target.value = target.dataset.sent;
    if (!MOVES[key] || !target.dataset.key) return;
    const [down, across] = MOVES[key];
    const insideText = across && target.type === "text" && target.selectionStart === target.selectionEnd;
    if (insideText && target.selectionStart !== (across < 0 ? 0 : target.value.length)) return;
    event.preventDefault();
    const from = target.closest("td");
    const rows = from.closest("tbody").rows;
    for (let r = from.parentElement.sectionRowIndex + down, c = from.cellIndex + across; rows[r]?.cells[c]; r += down, c += across) {
      const stop = rows[r].cells[c].matches("[data-key]") ? rows[r].cells[c] : rows[r].cells[c].querySelector("[data-key]");
      if (stop) return stop.focus();
    }
    if (key === "Enter") {
      target.blur();
      target.focus();
    }
  }

  draw();
  return Object.assign(element, {
    update(changed) {
      table = changed;
      draw();
    },
    reveal(row, edit) {
      search.value = "";
      turn(row - (row % size));
      withKey(JSON.stringify(edit))?.focus();
    },
  });
}
