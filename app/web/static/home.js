// The first page: start a plan, or open one.

import { asForm, download, get, kinds, post } from "./api.js";
import { button, clearError, fileButton, fill, h, words } from "./dom.js";
import { jobList, planList } from "./lists.js";
import { go, planAddress } from "./routes.js";
import { PLAN_FILES, sheetEditor } from "./sheets.js";

const store = async (plan) => go(planAddress((await post("plans", plan)).id));

export async function homePage(page) {
  const names = new Map();
  const [known, plans] = await Promise.all([kinds(), planList(names)]);
  const start = h("div", { class: "columns" }, dropZone(page), examples(known));
  fill(page, h("h1", {}, "Start a plan"), start, plans, names.size > 0 && (await jobList(null, names)));
}

function dropZone(page) {
  async function open(files) {
    if (files.length === 1 && /\.json$/i.test(files[0].name)) return store(asForm(files));
    const answer = await post("sheets", asForm(files));
    if (!answer.errors.length && !answer.warnings.length) return store(answer.plan);
    const advice = answer.errors.length ? "Correct the cells here, or correct the file and open it again." : "Look over the warnings, then save.";
    const editor = sheetEditor(answer, { save: store, files });
    const heading = h("h1", {}, files.length === 1 ? files[0].name : `${files.length} files`);
    fill(page, h("div", { class: "row spread" }, heading, button("Cancel", () => go("#/"))), h("p", { class: "quiet" }, advice), editor);
  }
  const over = (isOver) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
  };
  const ondrop = (event) => {
    over(false)(event);
    clearError();
    if (event.dataTransfer.files.length) return open([...event.dataTransfer.files]);
  };
  const zone = h(
    "section",
    { class: "card drop", ondragover: over(true), ondragleave: over(false), ondrop },
    h("h2", {}, "Drop a workbook here"),
    h("p", { class: "quiet" }, "xlsx, xls, ods, CSV files or a zip of them, or JSON"),
    fileButton("Choose files", `${PLAN_FILES},.json`, open, { class: "primary" }),
  );
  return zone;
}

function examples(known) {
  const example = (name) =>
    h(
      "span",
      {},
      button(words(name), async () => store(await get(`examples/${name}`)), { class: "link" }),
      " ",
      button("(xlsx)", () => download(`examples/${name}?format=xlsx`), { class: "link quiet", "aria-label": `${words(name)} as a workbook` }),
    );
  const entries = known.map((kind) => [
    h("dt", { title: kind.description }, words(kind.name)),
    h("dd", { class: "row" }, kind.examples.map(example)),
  ]);
  const hint = h("p", { class: "quiet" }, "Each one's workbook is a template for your own figures.");
  return h("section", { class: "card" }, h("h2", {}, "Or open an example"), h("dl", { class: "examples" }, entries), hint);
}
