// A plan's sheets to edit. The service checks every change, and each fault stands in its cell.

import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Parameters } from "../api/http";
import type { Fault, Json } from "../api/types";
import type { Place } from "../grid/cells";
import { mistake } from "../shell/errors";
import { counted, dateOrder, decimalMark, placeOf, worded } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { setQuery, useRoute, useUnsaved } from "../shell/router";
import { Button } from "../ui/controls";
import { Faults } from "../ui/faults";
import type { Checked, Sheet } from "./book";
import { type Draft, useDraft } from "./draft";
import { type Guides, guidesOf } from "./guides";
import { columnNumber, SheetGrid } from "./SheetGrid";
import { SheetList } from "./SheetList";

/** What the user types is in their own format. */
const TYPED = { decimal: decimalMark === "," ? "comma" : "point", date_order: dateOrder };

const LEFT_OUT = ["extra_column", "extra_row", "unknown_sheet"];

interface Props {
  sheets: Sheet[];
  /** The service's verdict on them, if it is at hand. */
  checked?: Checked;
  /** Without them, they are those of the kind that the sheets turn out to be. */
  guides?: Guides;
  /** The address under which the editor stays on the screen. */
  within: string;
  /** The first is the main one. */
  saves: { label: string; run: (plan: Json, sheets: Sheet[]) => Promise<unknown> }[];
  /** The sheets are stored nowhere, so they can be saved without a change. */
  isUnsaved?: boolean;
  /** How text is read as numbers and dates, if not as the user writes them. */
  reading?: Parameters;
  /** Is told whether the sheets differ from those given. */
  onEdited?: (isEdited: boolean) => void;
  /** Stands beside the buttons that save. */
  tools?: (draft: Draft) => ComponentChildren;
}

export function Editor({ sheets: first, checked: known, guides: given, within, saves, isUnsaved = false, reading = TYPED, onEdited, tools }: Props) {
  const draft = useDraft(first, reading, known);
  const { sheets, checked } = draft;
  const { errors = [], warnings = [], kind = null } = checked ?? {};
  const guides = useLoad(kind ?? "", async () => (kind ? guidesOf(kind) : undefined)).value ?? given;
  const [wanted, [reveal, setReveal]] = [useRoute().query.get("sheet"), useState<Place & { title: string }>()];
  const [opening] = useState([...(known?.errors ?? []), ...(isUnsaved ? (known?.warnings ?? []) : [])][0]?.sheet);
  const sheet = sheets.find(({ title }) => title === (wanted ?? opening)) ?? sheets[0];
  // A cell that is still being typed is entered when Save is pressed, so it counts as a change.
  const [isTyping, setTyping] = useState(false);
  const needsSaving = isUnsaved || draft.isChanged;
  useUnsaved(needsSaving || isTyping, within);
  useEffect(() => onEdited?.(draft.isChanged), [onEdited, draft.isChanged]);

  async function save(run: Props["saves"][number]["run"]) {
    const sent = draft.present();
    const { plan, warnings: found } = await draft.check();
    if (!plan) throw mistake("The plan can be saved once its errors are corrected.");
    // The warning may have come too late to be seen, and saving lays the sheets out anew without those cells.
    const lost = found.filter((fault) => LEFT_OUT.includes(fault.code ?? "") && !known?.warnings.some((each) => worded(each) === worded(fault)));
    if (!lost.length || confirm(`${lost.slice(0, 5).map(worded).join("\n")}\n\nSave without those cells?`)) await run(plan, sent);
  }
  function travel(by: 1 | -1) {
    const title = draft.travel(by);
    if (title) setQuery({ sheet: title });
  }
  function item(fault: Fault) {
    const { sheet: title, row, column } = fault;
    function show(sheet: string) {
      setQuery({ sheet });
      setReveal({ title: sheet, row: (row ?? 2) - 2, column: columnNumber(column ?? "A") });
    }
    const place = title && sheets.some((each) => each.title === title) ? <Button class="link" onClick={() => show(title)}>{placeOf(fault)}</Button> : placeOf(fault);
    return <>{place}{placeOf(fault) && ": "}{fault.message}</>;
  }
  const state = draft.isChecking ? "Checking…" : errors.length ? `${counted(errors.length, "error")} to correct before saving.` : needsSaving ? "Not saved yet." : "No unsaved changes.";
  return (
    <div class="editor">
      <div class="row editor-bar">
        {saves.map(({ label, run }, n) => (
          <Button class={n ? undefined : "primary"} disabled={(!needsSaving && !isTyping) || (!draft.isChecking && !isTyping && errors.length > 0)} onClick={() => save(run)}>{label}</Button>
        ))}
        <Button disabled={!draft.canUndo} title="Ctrl+Z" onClick={() => travel(-1)}>Undo</Button>
        <Button disabled={!draft.canRedo} title="Ctrl+Y" onClick={() => travel(1)}>Redo</Button>
        {tools?.(draft)}
        <span role="status" class={errors.length && !draft.isChecking ? "bad" : "quiet"}>{!draft.failure && state}</span>
      </div>
      {draft.failure && <Await loaded={draft.failure}>{() => null}</Await>}
      <div class="book" onInput={({ target }) => setTyping(target instanceof Element && target.matches(".grid-input"))} onFocusOut={() => setTyping(false)}>
        <SheetList sheets={sheets} current={sheet?.title} guides={guides} faults={errors} onAdd={(added) => draft.change(added.title, (all) => [...all, added])} />
        <div>
          {sheet && (
            <SheetGrid
              key={sheet.title}
              {...{ sheet, sheets, guides, checked }}
              reveal={reveal?.title === sheet.title ? reveal : undefined}
              editing={{
                arrangement: draft.arrangement,
                travel,
                change: (changed, rearranges) => draft.change(sheet.title, (all) => all.map((each) => (each.title === sheet.title ? changed(each) : each)), rearranges),
              }}
            />
          )}
          <Faults noun="error" tone="bad" faults={errors} item={item} />
          <Faults noun="warning" tone="warning" faults={warnings} item={item} />
        </div>
      </div>
    </div>
  );
}
