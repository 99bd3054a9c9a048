// A table that behaves like a spreadsheet. cells.ts describes what it takes.

import { useId, useLayoutEffect, useMemo, useReducer, useRef, useState } from "preact/hooks";
import { counted, shown } from "../shell/format";
import { useLatest } from "../shell/loading";
import { Button } from "../ui/controls";
import { columnOf, type GridProps, HEADER, letters, type Query, textOf } from "./cells";
import { Controller } from "./controller";
import { GridModel, span } from "./model";
import { Printed } from "./Printed";
import { arranged } from "./query";
import { ROW_HEIGHT } from "./surface";

const MOST_CELLS_SUMMED = 50_000;

export function Grid(props: GridProps) {
  const { label, rows, columns, sheet, reveal, onEdit } = props;
  const [frame, table, input] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null), useRef<HTMLInputElement>(null)];
  const controller = useRef<Controller>(null);
  const [model] = useState(() => new GridModel(props));
  const [query, setQuery] = useState<Query>({ search: props.search ?? "", sort: null, filters: {} });
  const [, redraw] = useReducer<number, void>((n) => n + 1, 0);
  const choicesId = useId();
  model.props = props;
  model.columns = useMemo(() => columns.map(columnOf), [columns]);
  model.order = useOrder(props, query);
  [model.active, model.corner] = model.order.length ? [model.inside(model.active), model.inside(model.corner)] : [model.active, model.corner];

  function ask(changes: Partial<Query>) {
    setQuery({ ...query, ...changes });
    controller.current?.surface.holder?.scrollTo({ top: 0 });
  }
  function sortBy(column: number) {
    const now = query.sort?.column === column ? query.sort : undefined;
    ask({ sort: now?.descending ? null : { column, descending: Boolean(now) } });
  }
  const latest = useLatest({ sortBy, ask });

  useLayoutEffect(() => {
    if (!frame.current || !table.current || !input.current) return;
    const parts = { frame: frame.current, table: table.current, input: input.current, onChange: () => redraw() };
    const made = (controller.current = new Controller(model, { ...parts, onSort: (column) => latest.current.sortBy(column) }));
    return () => made.destroy();
  }, [model, frame, table, input, latest]);
  useLayoutEffect(() => controller.current?.surface.update(query.sort), [rows, columns, model.order, query.sort]);

  const revealed = useRef<GridProps["reveal"]>(undefined);
  useLayoutEffect(() => {
    if (!reveal || revealed.current === reveal) return;
    const row = reveal.row === HEADER ? HEADER : model.order.indexOf(reveal.row);
    if (row < 0 && reveal.row !== HEADER && (query.search || Object.keys(query.filters).length)) return latest.current.ask({ search: "", filters: {} });
    revealed.current = reveal;
    controller.current?.reveal({ row, column: reveal.column });
  }, [reveal, query, model, latest]);

  const chosen = model.active.column;
  const titleOf = (column: number) => model.columns[column]?.title || `Column ${letters(column)}`;
  const filter = (column: number, text?: string) => {
    const others = Object.entries(query.filters).filter(([each]) => Number(each) !== column);
    ask({ filters: Object.fromEntries(text === undefined ? others : [...others, [column, text]]) });
  };
  const fill = (side: "top" | "left") => {
    model.fillFrom(side);
    controller.current?.focus();
  };
  return (
    <div class={sheet ? "grid sheet" : "grid"}>
      <div class="row spread grid-tools no-print">
        <div class="row">
          {props.tools}
          {onEdit && sheet && <Button class="small" title="Ctrl+D" onClick={() => fill("top")}>Fill down</Button>}
          {onEdit && sheet && <Button class="small" title="Ctrl+R" onClick={() => fill("left")}>Fill right</Button>}
        </div>
        <div class="row">
          <Button class="small" title={`Sort by ${titleOf(chosen)}`} onClick={() => sortBy(chosen)}>Sort</Button>
          <Button class="small" title={`Filter by ${titleOf(chosen)}`} onClick={() => filter(chosen, query.filters[chosen] ?? "")}>Filter</Button>
          <input type="search" placeholder="Find" aria-label={`Find in ${label}`} value={query.search} onInput={(event) => ask({ search: event.currentTarget.value })} />
        </div>
      </div>
      <div class="row grid-filters no-print">
        {Object.entries(query.filters).map(([column, text]) => (
          <Filter key={column} title={titleOf(Number(column))} text={text} onChange={(typed) => filter(Number(column), typed)} />
        ))}
      </div>
      <div ref={frame} class="grid-frame no-print" style={{ "--rows-height": `${Math.max(rows.length, 1) * ROW_HEIGHT}px` }}>
        <div ref={table} />
        <input ref={input} class="grid-input" hidden autocomplete="off" aria-label={titleOf(chosen)} list={choicesId} />
      </div>
      <datalist id={choicesId}>{model.active.row !== HEADER && (model.cellAt(model.active).choices ?? model.columns[chosen]?.choices)?.map((choice) => <option value={choice} />)}</datalist>
      <Printed model={model} />
      <Status model={model} />
    </div>
  );
}

function useOrder({ rows, sheet }: GridProps, query: Query): number[] {
  const kept = useRef<{ query: Query; basis: unknown; order: number[]; length: number }>(null);
  const basis = sheet ? sheet.arrangement : rows;
  const before = kept.current;
  if (before?.query !== query || before.basis !== basis) {
    kept.current = { query, basis, length: rows.length, order: arranged(rows, query, Boolean(sheet)) };
  } else if (before.length !== rows.length) {
    const order = [...before.order.filter((n) => n < rows.length), ...span(before.length, rows.length - 1)];
    kept.current = { ...before, length: rows.length, order };
  }
  return kept.current?.order ?? [];
}

function Filter({ title, text, onChange }: { title: string; text: string; onChange: (text?: string) => void }) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  return (
    <span class="grid-filter">
      <label>{title}<input ref={input} size={14} placeholder="A text, or > 0" value={text} onInput={(event) => onChange(event.currentTarget.value)} /></label>
      <Button class="link" aria-label={`Remove the filter on ${title}`} onClick={() => onChange()}>×</Button>
    </span>
  );
}

/** What the chosen cell means, and what the chosen block adds up to. */
function Status({ model }: { model: GridModel }) {
  const { active, block, order, props } = model;
  const [cell, column] = [model.cellAt(active), model.columns[active.column]];
  const size = (block.bottom - block.top + 1) * (block.right - block.left + 1);
  const numbers = size > 1 && size <= MOST_CELLS_SUMMED ? model.values(block).flat().filter((value) => typeof value === "number") : [];
  const hidden = props.rows.length - order.length;
  const about = model.remark || cell.note || cell.meaning || column?.meaning || (textOf(cell).length > 30 && textOf(cell));
  return (
    <div class="grid-status no-print">
      <span aria-live="polite" class={model.remark ? "warning" : cell.note ? (cell.tone ?? "") : ""}>
        {props.sheet && <b>{letters(active.column)}{model.ownersRow(active.row) + 2}</b>} {about}
      </span>
      <span>
        {[numbers.length > 1 && `Sum ${shown(numbers.reduce((sum, value) => sum + value))}`, !props.sheet && counted(order.length, "row"), hidden > 0 && `${counted(hidden, "row")} hidden`].filter(Boolean).join(" · ")}
      </span>
    </div>
  );
}
