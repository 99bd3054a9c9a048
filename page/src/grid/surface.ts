// Draws a grid's model with Tabulator, which makes only the rows in view, freezes columns and lets them be resized.
// Tabulator's rows hold just their number, and the cells are painted from the model, so new figures disturb neither the
// scroll nor the focus. Its own ranges are not used, since they allow only one frozen column.

import { type CellComponent, type ColumnDefinition, FormatModule, FrozenColumnsModule, ResizeColumnsModule, ResizeTableModule, Tabulator } from "tabulator-tables";
import { HEADER, letters, type Place, type Query, textOf } from "./cells";
import { type Block, type GridModel, holds, span } from "./model";

Tabulator.registerModule([FormatModule, FrozenColumnsModule, ResizeColumnsModule, ResizeTableModule]);

export const ROW_HEIGHT = 30;
/** The column of a worksheet's row numbers. */
export const NUMBERS = -1;
const [NARROWEST, WIDEST, NUMBERS_WIDTH, ROWS_MEASURED, MOST_COLUMNS_DRAWN] = [64, 340, 52, 60, 120];
const RULER = document.createElement("canvas").getContext("2d");
let grids = 0;

const longestOf = (texts: string[]) => texts.toSorted((a, b) => b.length - a.length).slice(0, 3);
const make = (tag: string, properties: object) => Object.assign(document.createElement(tag), properties);
const placeIn = ({ dataset }: HTMLElement): Place => ({ row: Number(dataset.row), column: Number(dataset.column) });

export function placeAt(target: EventTarget | null): Place | undefined {
  const cell = target instanceof Element ? target.closest<HTMLElement>("[data-row]") : null;
  return cell ? placeIn(cell) : undefined;
}

function mark(element: Element, name: string, value: string | false | null | undefined): void {
  if (!value) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export class Surface {
  /** It scrolls, and holds the focus. */
  holder?: HTMLElement;
  /** Where the fill handle has been dragged to. */
  filling?: Block;
  private readonly id = `grid-${++grids}`;
  private readonly table: Tabulator;
  private readonly observer = new MutationObserver(() => this.paint());
  private readonly painted = new WeakMap<Element, object>();
  private version = {};
  private sort: Query["sort"] = null;
  private drawn = { columns: "", rows: -1, widths: [] as number[], frozen: 0, numeric: [] as boolean[] };
  private font = "";
  private isDestroyed = false;

  /** `onPaint` is called whenever other cells may have come into view. */
  constructor(
    private readonly element: HTMLElement,
    private readonly model: GridModel,
    private readonly onPaint: () => void,
  ) {
    const renderHorizontal = model.columns.length > MOST_COLUMNS_DRAWN ? "virtual" : "basic";
    this.table = new Tabulator(element, { height: "100%", rowHeight: ROW_HEIGHT, renderVerticalBuffer: 8 * ROW_HEIGHT, renderHorizontal, columns: [] });
    this.table.on("tableBuilt", () => (this.isDestroyed ? this.table.destroy() : this.adopt()));
  }

  private adopt(): void {
    const part = (name: string) => this.element.querySelector<HTMLElement>(`.tabulator-${name}`) ?? this.element;
    const [holder, header, body] = [part("tableholder"), part("header-contents"), part("table")];
    // Screen readers follow the focus, so the role moves to the element that has it.
    for (const name of ["role", "aria-owns"]) this.element.removeAttribute(name);
    part("header").removeAttribute("role");
    header.id = `${this.id}-header`;
    Object.assign(holder, { role: "grid", ariaMultiSelectable: "true" }).setAttribute("aria-owns", `${header.id} ${body.id}`);
    holder.addEventListener("scroll", () => this.paint());
    this.observer.observe(body, { childList: true });
    this.holder = holder;
    this.update(this.sort);
  }

  destroy(): void {
    this.isDestroyed = true;
    this.observer.disconnect();
    if (this.holder) this.table.destroy();
  }

  /** After the model's rows or columns have changed. */
  update(sort: Query["sort"]): void {
    [this.sort, this.version] = [sort, {}];
    const { holder, model, drawn } = this;
    if (!holder) return;
    const { scrollLeft, scrollTop } = holder;
    const columns = JSON.stringify([model.props.headings, model.props.sheet ? model.columns.length : model.columns.map(({ title }) => title)]);
    const widths = this.widths(holder.clientWidth);
    if (columns !== drawn.columns) {
      this.table.setColumns(this.definitions(widths, holder.clientWidth));
      Object.assign(drawn, { columns, widths });
    }
    widths.forEach((width, n) => width > (drawn.widths[n] ?? 0) && this.table.getColumn(`c${n}`).setWidth((drawn.widths[n] = width)));
    if (model.order.length !== drawn.rows) void this.table.replaceData(span(0, (drawn.rows = model.order.length) - 1).map((id) => ({ id })));
    holder.scrollTo(scrollLeft, scrollTop);
    Object.assign(holder, { ariaLabel: model.props.label, ariaRowCount: String(drawn.rows + 1) });
    this.paint();
  }

  private measured(text: string, weight: number): number {
    if (!RULER) return text.length * 8;
    RULER.font = `${weight} 14px ${(this.font ||= getComputedStyle(this.element).fontFamily)}`;
    return RULER.measureText(text).width;
  }

  /** From the first rows' texts. Room that is left over goes to the columns that were cut. */
  private widths(room: number): number[] {
    const { model } = this;
    const rows = span(0, Math.min(model.props.rows.length, ROWS_MEASURED) - 1).map((n) => model.props.rows[n] ?? []);
    const cells = model.columns.map((_, n) => rows.map((row) => row[n] ?? null).map((cell) => (typeof cell === "object" && cell ? cell : { value: cell })));
    this.drawn.numeric = cells.map((column) => column.some(({ value }) => typeof value === "number"));
    const wanted = model.columns.map(({ title, width }, n) => {
      const longest = Math.max(0, ...longestOf((cells[n] ?? []).map(textOf)).map((text) => this.measured(text, 400)));
      return width ?? Math.ceil(Math.max(NARROWEST, this.measured(title, 600) + (model.props.sheet ? 54 : 36), longest + 22));
    });
    const spare = room - 20 - (model.props.sheet ? NUMBERS_WIDTH : 0) - wanted.reduce((sum, width) => sum + Math.min(width, WIDEST), 0);
    const share = Math.floor(Math.max(0, spare) / (wanted.filter((width) => width > WIDEST).length || 1));
    return wanted.map((width) => Math.min(width, WIDEST + share));
  }

  private definitions(widths: number[], room: number): ColumnDefinition[] {
    const { headings = 0, sheet } = this.model.props;
    let taken = 0;
    this.drawn.frozen = widths.filter((width, n) => n < headings && (taken += width) < room / 2).length;
    const definition = (column: number): ColumnDefinition => ({
      title: "",
      field: `c${column}`,
      width: widths[column] ?? NUMBERS_WIDTH,
      frozen: column < this.drawn.frozen,
      resizable: column !== NUMBERS && "header",
      formatter: (cell: CellComponent) => {
        const element = cell.getElement();
        Object.assign(element.dataset, { row: cell.getRow().getIndex() as number, column });
        this.paintContent(element, placeIn(element));
        return (element.firstChild as HTMLElement | null) ?? "";
      },
    });
    return span(sheet ? NUMBERS : 0, widths.length - 1).map(definition);
  }

  /** Brings the cells that are drawn up to date with the model and its chosen block. */
  paint(): void {
    const { holder, model } = this;
    if (!holder) return;
    this.element.querySelectorAll<HTMLElement>(".tabulator-col").forEach((header, n) => {
      if (!header.dataset.row) Object.assign(header.dataset, { row: HEADER, column: n + (model.props.sheet ? NUMBERS : 0) });
    });
    const [block, activeId] = [this.filling ?? model.block, `${this.id}-active`];
    let hasActive = false;
    for (const element of this.element.querySelectorAll<HTMLElement>("[data-row]")) {
      const place = placeIn(element);
      if (this.painted.get(element) !== this.version) this.paintContent(element, place);
      const isChosen = holds(block, place);
      if (!isChosen && !element.ariaSelected) continue;
      const isActive = place.row === model.active.row && place.column === model.active.column;
      hasActive ||= isActive;
      mark(element, "aria-selected", isChosen && "true");
      mark(element, "id", isActive && activeId);
      mark(element, "data-handle", place.row === block.bottom && place.column === block.right && model.isEditable(place) && "true");
    }
    mark(holder, "aria-activedescendant", hasActive && activeId);
    this.onPaint();
  }

  private paintContent(element: HTMLElement, place: Place): void {
    const { model, sort } = this;
    const { row, column } = place;
    const cell = column === NUMBERS ? { value: String(model.ownersRow(row) + 2) } : model.cellAt(place);
    const text = textOf(cell);
    this.painted.set(element, this.version);
    mark(element, "data-tone", cell.tone);
    mark(element, "data-number", (row === HEADER ? this.drawn.numeric[column] : typeof cell.value === "number") && "true");
    mark(element, "title", (row === HEADER ? model.columns[column]?.meaning : cell.note) ?? (text.length > 30 && text));
    if (row === HEADER) {
      mark(element, "aria-sort", sort?.column === column && (sort.descending ? "descending" : "ascending"));
      const letter = model.props.sheet && column !== NUMBERS ? [make("small", { textContent: letters(column), ariaHidden: "true" })] : [];
      element.querySelector(".tabulator-col-title")?.replaceChildren(...letter, make("span", { textContent: text }));
      return;
    }
    element.role = column < (model.props.sheet ? 0 : (model.props.headings ?? 0)) ? "rowheader" : "gridcell";
    mark(element, "data-noted", cell.note && "true");
    mark(element, "data-editable", !model.props.sheet && model.isEditable(place) && "true");
    if (model.isTickBox(place)) {
      element.replaceChildren(make("span", { role: "checkbox", ariaChecked: String(cell.value), ariaLabel: model.columns[column]?.title }));
    } else if (cell.href) element.replaceChildren(make("a", { href: cell.href, textContent: text, tabIndex: -1 }));
    else if (element.firstElementChild || element.textContent !== text) element.textContent = text;
  }

  elementAt = ({ row, column }: Place) => this.element.querySelector<HTMLElement>(`[data-row="${row}"][data-column="${column}"]`);

  /** The first and the last row in view. */
  get rowsInView(): [number, number] {
    const { scrollTop = 0, clientHeight = 0 } = this.holder ?? {};
    return [Math.floor(scrollTop / ROW_HEIGHT), Math.min(this.model.order.length - 1, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT))];
  }

  scrollTo({ row, column }: Place): void {
    const { holder } = this;
    if (!holder) return;
    const [widths, skipped] = [this.table.getColumns().map((each) => each.getWidth()), this.model.props.sheet ? 1 : 0];
    const edge = (n: number) => widths.slice(0, n + skipped).reduce((sum, width) => sum + width, 0);
    const between = (now: number, least: number, most: number) => Math.min(Math.max(now, least), most);
    if (row !== HEADER) holder.scrollTop = between(holder.scrollTop, (row + 1) * ROW_HEIGHT - holder.clientHeight, row * ROW_HEIGHT);
    if (column >= this.drawn.frozen) holder.scrollLeft = between(holder.scrollLeft, edge(column + 1) - holder.clientWidth, edge(column) - edge(this.drawn.frozen));
  }
}
