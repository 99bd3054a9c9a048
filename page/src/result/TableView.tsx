// A table of a result in a grid. Its first rows come with the tab, and the others follow while those are read.

import { useEffect, useState } from "preact/hooks";
import type { Edit } from "../api/types";
import { type CellEdit, cellOf, type Row } from "../grid/cells";
import { Grid } from "../grid/Grid";
import { mistake, showError } from "../shell/errors";
import { shown } from "../shell/format";
import { useLatest } from "../shell/loading";
import type { Change, Screen, ShapeProps, TableRows } from "./types";

/** Stands for the edit of a whole row, to which a cell adds its column's header. */
type RowEdit = Edit & { byColumn?: true };

function rowsOf({ rows, row_edits: edits, headings }: TableRows): Row[] {
  return rows.map((row, n) => {
    const edit: RowEdit | undefined = edits[n] ? { ...edits[n], byColumn: true } : undefined;
    return edit ? row.map((value, k) => (k < headings || (value !== null && typeof value === "object") ? value : { value, edit })) : row;
  });
}

/** After a change, the earlier rows keep their places until the new ones have come, so that the grid does not scroll. */
function useAllRows(shape: TableRows, screen: Screen): { rows: Row[]; isWhole: boolean } {
  const [state, setState] = useState(() => ({ of: shape, rows: rowsOf(shape), isWhole: shape.next_offset === null }));
  const fetch = useLatest(screen.fetch);
  useEffect(() => {
    const control = new AbortController();
    async function read() {
      let [part, rows]: [TableRows, Row[]] = [shape, []];
      for (;;) {
        const [fresh, offset] = [(rows = rows.concat(rowsOf(part))), part.next_offset];
        const isWhole = offset === null;
        setState((before) => (before.of === shape && part === shape ? before : { of: shape, rows: isWhole ? fresh : fresh.concat(before.rows.slice(fresh.length)), isWhole }));
        if (offset === null) return;
        const view = await fetch.current({ part: shape.title, offset }, control.signal);
        if (control.signal.aborted || view.part !== shape.title) return;
        part = view.shapes[0] as TableRows;
      }
    }
    read().catch(showError);
    return () => control.abort();
  }, [shape, fetch]);
  return state;
}

export function TableView({ shape, screen }: ShapeProps<TableRows>) {
  const { rows, isWhole } = useAllRows(shape, screen);
  const { title, columns, headings } = shape;

  function changeOf({ row, column, value, text }: CellEdit): Change[] {
    const cell = cellOf(rows[row]?.[column]);
    const edit: RowEdit | null | undefined = cell.edit;
    if (!edit || value === cell.value || (value === null && !cell.value)) return [];
    const isFlag = typeof cell.value === "boolean";
    const wanted = value ?? (isFlag ? false : 0);
    if (typeof wanted === "string" || isFlag !== (typeof wanted === "boolean") || Number(wanted) < 0) {
      throw mistake(`"${text}" is not ${isFlag ? "yes or no" : `a number of 0 or more, such as ${shown(1234.5)}`}. Nothing was changed.`);
    }
    return [{ what: edit.what, at: edit.byColumn ? [...edit.at, columns[column] ?? ""] : edit.at, value: wanted }];
  }

  function onEdit(edits: CellEdit[]) {
    try {
      const changes = edits.flatMap(changeOf);
      if (changes.length) void screen.change(...changes);
    } catch (error) {
      showError(error);
    }
  }

  const isEditable = rows.slice(0, 50).some((row) => row.some((cell) => cellOf(cell).edit));
  const find = screen.query.get("find") ?? undefined;
  const tools = (
    <>
      <h2>{title}</h2>
      {isEditable && <span class="quiet">Change a shaded cell to see what it would cost.</span>}
      {!isWhole && <span class="quiet more-rows" role="status">More rows are on their way…</span>}
    </>
  );
  return (
    <section class="card">
      <Grid key={find} label={title} {...{ columns, rows, headings, tools }} search={find} onEdit={onEdit} onUndo={screen.undo} onRedo={screen.redo} />
    </section>
  );
}
