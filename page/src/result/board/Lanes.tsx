// Draws the axis and the lanes of a board. Only what is near the view is drawn, so a long horizon scrolls as well as a short one.

import { useMemo } from "preact/hooks";
import { shown } from "../../shell/format";
import { sentence } from "../../shell/sentences";
import { withUnit } from "../parts";
import type { Drop } from "./dropping";
import type { Lane, Model, Task } from "./model";
import { overlaps, type Scale, ticksOf } from "./scale";

/** In pixels. */
const [NARROWEST, LABELLED, CHARACTER] = [3, 30, 7];

interface Props {
  model: Model;
  scale: Scale;
  chosen: Task | undefined;
  /** Other tasks are faded. */
  found: Set<Task> | null;
  drop: Drop | null;
}

export const taskId = (task: Task) => `board-task-${task.number}`;

const box = ({ pixel, zoom }: Scale, start: number, end: number, least = 0) => ({
  left: `${pixel(start)}px`,
  width: `${Math.max((end - start) * zoom, least)}px`,
});

export function Lanes(props: Props) {
  const { model, scale } = props;
  const { headings, hours } = ticksOf(model, scale);
  const { slots, marks, start, end, lanes } = model.board;
  const edges = slots.length > 1 ? slots.map((slot) => slot.start).filter((x) => overlaps(scale.drawn, x, x)) : headings.map((each) => each.start);
  const at = (x: number) => ({ left: `${scale.pixel(x)}px` });
  return (
    <>
      <div class="board-axis" aria-hidden="true">
        <div class="board-name" />
        <div class="board-track">
          {headings.map((each) => <div class="heading" key={each.start} style={box(scale, Math.max(each.start, start), Math.min(each.end, end))}><span>{each.text}</span></div>)}
          {hours.map(([x, text]) => x >= start && <span class="hour" key={x} style={at(x)}>{text}</span>)}
        </div>
      </div>
      {lanes.map((lane) => <LaneRow key={lane.id} lane={lane} {...props} />)}
      <div class="board-lines" aria-hidden="true">
        {edges.map((x) => x > start && x < end && <i key={x} style={at(x)} />)}
        {marks.map(([x, text]) => x >= start && x <= end && <b style={at(x)}><span>{text}</span></b>)}
      </div>
    </>
  );
}

function LaneRow({ lane, model, scale, chosen, found, drop }: Props & { lane: Lane }) {
  // The bars are many, and stay as they are during a drag.
  const bars = useMemo(() => {
    const tasks = model.onLane(lane.id).filter((task) => task === chosen || overlaps(scale.drawn, task.changeover[0]?.[0] ?? task.start, task.end));
    return (
      <div class="bars">
        {tasks.flatMap((task) => task.changeover.map(([start, end]) => <i class="changeover" aria-hidden="true" style={box(scale, start, end, 1)} />))}
        {tasks.map((task) => <Bar key={task.key} {...{ task, model, scale, chosen, found }} />)}
      </div>
    );
  }, [lane.id, model, scale, chosen, found]);
  const isRefusing = drop !== null && chosen !== undefined && !chosen.lanes.includes(lane.id);
  const alerts = model.board.alerts.filter((alert) => alert.lane === lane.id);
  return (
    <div class={isRefusing ? "board-lane refusing" : "board-lane"} role="group" aria-label={lane.name} data-lane={lane.id}>
      <div class="board-name" aria-hidden="true" title={lane.name}><span>{lane.name}</span></div>
      <div class={lane.open ? "board-track closed" : "board-track"}>
        <div aria-hidden="true">
          {lane.open?.map(([start, end]) => overlaps(scale.drawn, start, end) && <i class="open" key={start} style={box(scale, start, end)} />)}
          {alerts.map(({ slot: id, text, tone }) => {
            const slot = model.board.slots.find((each) => each.id === id);
            return slot && overlaps(scale.drawn, slot.start, slot.end) && <span class={`alert ${tone}`} title={sentence(text)} style={box(scale, slot.start, slot.end)}>{sentence(text)}</span>;
          })}
          {drop?.lane === lane.id && <b class={drop.target || drop.amount ? "drop" : "drop none"} style={{ left: `${scale.pixel(drop.x)}px` }} />}
        </div>
        {bars}
      </div>
    </div>
  );
}

function Bar({ task, model, scale, chosen, found }: Omit<Props, "drop"> & { task: Task }) {
  const marks = { task: true, alike: task.of === chosen?.of, faded: found && !found.has(task) && task !== chosen, troubled: task.trouble };
  const classes = Object.entries(marks).flatMap(([name, holds]) => (holds ? [name] : []));
  const [text, inside] = [model.describe(task), { ...scale, pixel: (x: number) => (x - task.start) * scale.zoom }];
  const widest = Math.max(...task.work.map(([start, end]) => end - start));
  const room = widest * scale.zoom;
  // A figure that is cut short would read as another, so it is shown whole or not at all.
  const figure = task.detail || [withUnit(task.amount, task.choice.unit), shown(task.amount)].find((each) => (each.length + 1) * CHARACTER <= room);
  return (
    <div id={taskId(task)} role="option" aria-selected={task === chosen} title={text} class={classes.join(" ")} data-task={task.number} style={box(scale, task.start, task.end, NARROWEST)}>
      <span class="unseen">{text}</span>
      {task.work.map(([start, end]) => (
        <span aria-hidden="true" class={task.is_pinned ? "piece pinned" : "piece"} style={{ ...box(inside, start, end, NARROWEST), "--colour": task.colour }}>
          {end - start === widest && room >= LABELLED && <><b>{task.choice.name}</b><small>{figure}</small></>}
        </span>
      ))}
      {task === chosen && task.rate !== null && <span class="handle" aria-hidden="true" title={`Drag to change its ${model.board.words.amount}`} />}
    </div>
  );
}
