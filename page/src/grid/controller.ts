// A spreadsheet's keys, mouse and clipboard, and the box in which a cell is typed.

import { attempt } from "../shell/errors";
import { exact } from "../shell/format";
import { HEADER, type Place } from "./cells";
import { type GridModel, span } from "./model";
import { NUMBERS, placeAt, Surface } from "./surface";

const ARROWS: Record<string, [number, number]> = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const HANDLE = 9;

interface Parts {
  frame: HTMLElement;
  table: HTMLElement;
  input: HTMLInputElement;
  onChange: () => void;
  onSort: (column: number) => void;
}

export class Controller {
  readonly surface: Surface;
  /** With `replaces`, typing began over the cell, and the arrow keys leave it instead of moving the caret. */
  private typing?: { place: Place; replaces: boolean };
  /** The column in which a run of Tabs began, to which Enter returns. */
  private homeColumn?: number;
  private lastKey = "";
  private isTouched = false;
  private whenDrawn?: () => void;
  private readonly listening = new AbortController();

  constructor(
    private readonly model: GridModel,
    private readonly parts: Parts,
  ) {
    this.surface = new Surface(parts.table, model, () => this.afterPaint());
    const options = { signal: this.listening.signal };
    parts.table.addEventListener("keydown", (event) => this.onKey(event), options);
    parts.table.addEventListener("pointerdown", (event) => (this.isTouched = event.pointerType === "touch"), options);
    parts.table.addEventListener("mousedown", (event) => this.onPress(event), options);
    parts.table.addEventListener("dblclick", (event) => placeAt(event.target) && !model.isTickBox(model.active) && this.open(), options);
    parts.input.addEventListener("keydown", (event) => this.onTypingKey(event), options);
    parts.input.addEventListener("blur", () => this.endTyping(true), options);
    for (const name of ["copy", "cut", "paste"] as const) document.addEventListener(name, (event) => this.onClipboard(event), options);
  }

  destroy(): void {
    this.listening.abort();
    this.surface.destroy();
  }

  focus = () => this.surface.holder?.focus({ preventScroll: true });

  choose(active: Place, corner = active, scrolls = true): void {
    const { model } = this;
    [model.active, model.corner] = [model.inside(active), model.inside(corner)];
    if (scrolls) this.surface.scrollTo(model.corner);
    this.changed();
  }

  reveal(place: Place): void {
    if (!this.surface.holder) this.whenDrawn = () => this.reveal(place);
    this.choose(place);
    this.focus();
    this.surface.holder?.scrollIntoView({ block: "nearest" });
  }

  changed(): void {
    const { top, bottom, left, right } = this.model.block;
    this.surface.paint();
    this.parts.onChange();
    this.model.props.onSelect?.({ rows: span(top, bottom).map(this.model.ownersRow), columns: span(left, right) });
  }

  private afterPaint(): void {
    const { parts, surface, whenDrawn } = this;
    this.whenDrawn = undefined;
    whenDrawn?.();
    const [cell, frame] = [this.typing && surface.elementAt(this.typing.place)?.getBoundingClientRect(), this.typing && parts.frame.getBoundingClientRect()];
    if (cell && frame) {
      const box = { left: cell.left - frame.left, top: cell.top - frame.top, minWidth: cell.width, height: cell.height };
      Object.assign(parts.input.style, Object.fromEntries(Object.entries(box).map(([name, pixels]) => [name, `${pixels}px`])));
    }
  }

  private move(down: number, across: number): void {
    const { row, column } = this.model.active;
    this.choose({ row: row + down, column: column + across });
  }

  private tab(backwards: boolean): void {
    this.homeColumn ??= this.model.active.column;
    this.move(0, backwards ? -1 : 1);
  }

  private enter(backwards: boolean): void {
    this.move(backwards ? -1 : 1, (this.homeColumn ?? this.model.active.column) - this.model.active.column);
    this.homeColumn = undefined;
  }

  private open(): void {
    const { model } = this;
    if (model.isTickBox(model.active)) model.tick();
    else if (model.isEditable(model.active)) this.startTyping(false);
    else if (model.cellAt(model.active).href) this.surface.elementAt(model.active)?.querySelector("a")?.click();
  }

  private startTyping(replaces: boolean): void {
    const [{ model }, { input }] = [this, this.parts];
    this.typing = { place: model.active, replaces };
    Object.assign(input, { hidden: false, value: replaces ? "" : exact(model.cellAt(model.active).value) });
    this.choose(model.active);
    input.focus({ preventScroll: true });
  }

  private endTyping(keeps: boolean): void {
    const [{ typing }, { input }] = [this, this.parts];
    if (!typing) return;
    this.typing = undefined;
    if (document.activeElement === input) this.focus();
    input.hidden = true;
    if (keeps) this.model.enter(typing.place, input.value);
  }

  private onTypingKey(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const picks = this.parts.input.list?.options.length && key === "ArrowDown";
    const arrow = this.typing?.replaces && !picks ? ARROWS[key] : undefined;
    if (event.isComposing || !(arrow ?? ["Enter", "Tab", "Escape"].includes(key))) return;
    event.preventDefault();
    this.endTyping(key !== "Escape");
    if (arrow) this.move(...arrow);
    else if (key === "Tab") this.tab(shiftKey);
    else if (key === "Enter") this.enter(shiftKey);
  }

  private onKey(event: KeyboardEvent): void {
    const { model } = this;
    // AltGr, which types signs such as @ and €, is reported as Ctrl and Alt.
    const withCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
    const escaped = this.lastKey === "Escape";
    if (event.key !== "Shift") [this.lastKey, model.remark] = [event.key, ""];
    const action = this.movement(event, withCommand) ?? (withCommand ? this.command(event) : this.plainKey(event, escaped));
    if (action) {
      event.preventDefault();
      action();
      this.changed();
    } else if (!withCommand && (event.key.length === 1 || ["Dead", "Process"].includes(event.key)) && model.isEditable(model.active)) {
      this.startTyping(true); // the key then lands in the box
    }
  }

  private movement({ key, shiftKey, altKey }: KeyboardEvent, withCommand: boolean): (() => void) | undefined {
    const { model } = this;
    const from = shiftKey ? model.corner : model.active;
    const [arrow, [first, last]] = [altKey ? undefined : ARROWS[key], this.surface.rowsInView];
    const to = arrow
      ? withCommand ? model.jump(from, ...arrow) : { row: from.row + arrow[0], column: from.column + arrow[1] }
      : {
          PageUp: { ...from, row: Math.max(0, from.row - (last - first - 1)) },
          PageDown: { ...from, row: from.row + (last - first - 1) },
          Home: { row: withCommand ? 0 : from.row, column: 0 },
          End: { row: withCommand ? Infinity : from.row, column: Infinity },
        }[key];
    if (!to) return undefined;
    this.homeColumn = undefined;
    return () => this.choose(shiftKey ? model.active : to, to);
  }

  private command({ key, shiftKey }: KeyboardEvent): (() => void) | undefined {
    const { model } = this;
    const { onUndo, onRedo, onEdit } = model.props;
    const [undo, redo] = [onUndo && (() => attempt(onUndo)), onRedo && (() => attempt(onRedo))];
    return {
      a: () => this.choose({ row: HEADER, column: 0 }, { row: Infinity, column: Infinity }, false),
      d: onEdit && (() => model.fillFrom("top")),
      r: onEdit && (() => model.fillFrom("left")),
      z: shiftKey ? redo : undo,
      y: redo,
    }[key.toLowerCase()];
  }

  private plainKey({ key, shiftKey }: KeyboardEvent, escaped: boolean): (() => void) | undefined {
    const { model } = this;
    const atEdge = model.active.column === (shiftKey ? 0 : model.columns.length - 1);
    const sorts = model.active.row === HEADER && !model.props.sheet;
    return {
      Enter: () => (sorts ? this.parts.onSort(model.active.column) : model.props.sheet ? this.enter(shiftKey) : this.open()),
      F2: () => this.open(),
      " ": model.isTickBox(model.active) ? () => model.tick() : undefined,
      Delete: model.clear,
      Backspace: model.clear,
      Tab: model.props.sheet && !atEdge && !escaped ? () => this.tab(shiftKey) : undefined,
    }[key];
  }

  private onClipboard(event: ClipboardEvent): void {
    const [{ model }, data] = [this, event.clipboardData];
    const text = event.type === "paste" ? (data?.getData("text/plain") ?? "") : "";
    // A block that is pasted into the box is still a block. Run together, 120 and 150 would become 120150.
    if (this.typing && /[\t\r\n]/.test(text)) this.endTyping(false);
    if (!data || document.activeElement !== this.surface.holder) return;
    event.preventDefault();
    attempt(() => {
      if (event.type !== "paste") data.setData("text/plain", model.copy());
      else if (text) model.paste(text);
      if (event.type === "cut") model.clear();
      this.changed();
    });
  }

  private onPress(event: MouseEvent): void {
    const [{ model }, place] = [this, placeAt(event.target)];
    if (!place || event.button !== 0) return;
    event.preventDefault();
    this.endTyping(true);
    this.focus();
    [this.homeColumn, model.remark] = [undefined, ""];
    const box = this.surface.elementAt(place);
    const { right = 0, bottom = 0 } = box?.getBoundingClientRect() ?? {};
    if (box?.dataset.handle && right - event.clientX < HANDLE && bottom - event.clientY < HANDLE) return this.dragHandle();
    // A tablet shows its keyboard only for a box that has the focus, so a tap on the chosen cell opens that.
    const isTappedAgain = this.isTouched && place.row === model.active.row && place.column === model.active.column;
    if (isTappedAgain && model.isEditable(place) && !model.isTickBox(place)) return this.startTyping(false);
    const wholeRows = place.column === NUMBERS;
    const start = event.shiftKey ? model.active : place;
    const reach = (to: Place) => this.choose(wholeRows ? { ...start, column: 0 } : start, wholeRows ? { ...to, column: Infinity } : to, false);
    reach(place);
    if (place.row === HEADER && !model.props.sheet) this.parts.onSort(place.column);
    else if (!event.shiftKey && event.target instanceof Element && event.target.role === "checkbox") model.tick();
    else this.drag(reach);
  }

  /** The block grows along the axis on which the pointer has gone further. */
  private dragHandle(): void {
    const { model, surface } = this;
    const source = model.block;
    const grow = ({ row, column }: Place) => {
      const isDown = Math.max(row - source.bottom, source.top - row) >= Math.max(column - source.right, source.left - column);
      surface.filling = isDown
        ? { ...source, top: Math.min(source.top, Math.max(row, 0)), bottom: Math.max(source.bottom, row) }
        : { ...source, left: Math.min(source.left, Math.max(column, 0)), right: Math.max(source.right, column) };
      surface.paint();
    };
    this.drag(grow, () => {
      const target = surface.filling ?? source;
      surface.filling = undefined;
      model.fill(source, target);
      this.choose({ row: target.top, column: target.left }, { row: target.bottom, column: target.right }, false);
    });
  }

  private drag(onReach: (place: Place) => void, onDrop?: () => void): void {
    const dragging = new AbortController();
    const options = { signal: AbortSignal.any([dragging.signal, this.listening.signal]) };
    const over = (event: MouseEvent) => {
      const place = placeAt(event.target);
      if (place) onReach(place);
    };
    const pull = ({ clientX, clientY }: MouseEvent) => {
      const { left = 0, right = 0, top = 0, bottom = 0 } = this.surface.holder?.getBoundingClientRect() ?? {};
      const past = (at: number, least: number, most: number) => Math.min(0, at - least) + Math.max(0, at - most + 20);
      this.surface.holder?.scrollBy(past(clientX, left, right), past(clientY, top, bottom));
    };
    this.parts.table.addEventListener("mouseover", over, options);
    addEventListener("mousemove", pull, options);
    addEventListener("mouseup", () => (dragging.abort(), onDrop?.()), options);
  }
}
