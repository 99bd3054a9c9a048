import { useState } from "preact/hooks";
import type { Fault } from "../api/types";
import { counted, shown } from "../shell/format";
import { address, setQuery, useRoute } from "../shell/router";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { emptySheet, rowCount, type Sheet } from "./book";
import { type Guides, type SheetGuide, sheetGuide } from "./guides";

/** While a plan uses fewer sheets than this, as many are listed though they are empty. A kind's main sheets come first. */
const FEW = 8;

interface Props {
  sheets: Sheet[];
  current?: string;
  guides?: Guides;
  faults?: Fault[];
  /** Without it, only sheets with rows are listed. */
  onAdd?: (sheet: Sheet) => void;
}

/** The sheets that the plan uses, and a way to the others. */
export function SheetList({ sheets, current, guides, faults = [], onAdd }: Props) {
  const { parts, query } = useRoute();
  const [isChoosing, setChoosing] = useState(false);
  const errorsIn = (title: string) => faults.filter((fault) => fault.sheet === title).length;
  const isYoung = onAdd && sheets.filter(rowCount).length < FEW;
  const isMain = (guide?: SheetGuide) => guide && (guide.required || guides?.sheets.slice(0, FEW).includes(guide));
  const isListed = (sheet: Sheet) => sheet.title === current || rowCount(sheet) || errorsIn(sheet.title) || (isYoung && isMain(sheetGuide(guides, sheet.title)));
  const listed = sheets.filter(isListed);
  const others = guides?.sheets.filter((guide) => !listed.some(({ title }) => sheetGuide(guides, title) === guide)) ?? [];
  function open(guide: SheetGuide) {
    const sheet = sheets.find(({ title }) => sheetGuide(guides, title) === guide);
    if (!sheet) onAdd?.(emptySheet(guide));
    setChoosing(false);
    setQuery({ sheet: sheet?.title ?? guide.title }, { push: true });
  }
  return (
    <nav class="sheet-list" aria-label="Sheets">
      <div>
        {listed.map((sheet) => {
          const { title } = sheet;
          const errors = errorsIn(title);
          return (
            <a key={title} href={address(parts, { ...Object.fromEntries(query), sheet: title })} aria-current={title === current ? "page" : undefined} class={errors ? "bad" : undefined}>
              {title} <small>{errors ? counted(errors, "error") : shown(rowCount(sheet))}</small>
            </a>
          );
        })}
      </div>
      {onAdd && others.length > 0 && <Button class="small" onClick={() => setChoosing(true)}>Add a sheet</Button>}
      {isChoosing && (
        <Dialog title="Add a sheet" wide onClose={() => setChoosing(false)}>
          <dl class="offers">{others.map((guide) => <><dt><Button class="link" onClick={() => open(guide)}>{guide.title}</Button></dt><dd>{guide.about}</dd></>)}</dl>
          <div><Button onClick={() => setChoosing(false)}>Cancel</Button></div>
        </Dialog>
      )}
    </nav>
  );
}
