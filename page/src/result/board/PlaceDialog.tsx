// Asks where a task is to go: one that is moved, or a new one.

import { useState } from "preact/hooks";
import { exact, typedNumber, words } from "../../shell/format";
import { withShortDays } from "../../shell/sentences";
import { Button, Choice as Select } from "../../ui/controls";
import { Dialog } from "../../ui/Dialog";
import { type Actions, LAST } from "./actions";
import type { Choice, Model, Target, Task } from "./model";

const [CHEAPEST, AT_A_TIME] = ["cheapest", "time"];

interface Props {
  model: Model;
  actions: Actions;
  /** The one to move. Without it, one is added. */
  task?: Task;
  /** Offered first. */
  near: Target;
  onClose: () => void;
}

export function PlaceDialog({ model, actions, task, near, onClose }: Props) {
  const { board } = model;
  const suited = board.choices.filter((each) => each.lanes.includes(near.lane));
  const [choice, setChoice] = useState((task?.choice ?? suited.find((each) => each === actions.chosen?.choice) ?? suited[0] ?? board.choices[0]) as Choice);
  const [[wantedLane, setLane], [slot, setSlot], [place, setPlace]] = [useState(near.lane), useState(near.slot), useState(CHEAPEST)];
  const [amount, setAmount] = useState(exact(choice.amount));
  const [time, setTime] = useState(task ? (board.first_day ? model.dateAt(task.start).toISOString().slice(0, 16) : exact(task.start)) : "");
  const lanes = board.lanes.filter(({ id }) => (task ?? choice).lanes.includes(id));
  const lane = (lanes.find(({ id }) => id === wantedLane) ?? lanes[0])?.id ?? "";
  const isKnown = board.slots.some((each) => each.id === slot && model.isShown(each));
  const places: [string, string][] = [
    [CHEAPEST, "The cheapest place"],
    ...(task && board.is_timed ? [[AT_A_TIME, "At a time"] as [string, string]] : []),
    ["0", "First"],
    ...(isKnown ? model.others(lane, slot, task).map((other, n): [string, string] => [String(n + 1), `After ${model.nameOf(other)}`]) : [[String(LAST), "Last"] as [string, string]]),
  ];
  const [number, start] = [typedNumber(amount), board.first_day ? model.placeOfDate(time) : (typedNumber(time) ?? NaN)];
  const isWhole = task ? place !== AT_A_TIME || start >= 0 : number !== null && number > 0;
  /** A place among the tasks of one lane and slot means nothing in another. */
  const elsewhere = (set: (value: string) => void) => (value: string) => {
    set(value);
    if (place !== AT_A_TIME) setPlace(CHEAPEST);
  };

  function pick(id: string) {
    const picked = board.choices.find((each) => each.id === id) ?? choice;
    setChoice(picked);
    setAmount(exact(picked.amount));
  }

  function submit(event: Event) {
    event.preventDefault();
    const target = { lane, slot, ...(place === AT_A_TIME ? { time: start } : place !== CHEAPEST && { index: Number(place) }) };
    if (task) actions.move(task, target);
    else actions.add(choice.id, target, number ?? 0);
    onClose();
  }

  return (
    <Dialog title={task ? `Move ${model.nameOf(task)}` : board.words.add} onClose={onClose}>
      <form class="fields" onSubmit={submit}>
        {!task && <Select label={words(board.words.choice)} value={choice.id} options={board.choices.map(({ id, name }) => [id, name])} onChange={elsewhere(pick)} />}
        <Select label={words(board.words.lane)} value={lane} options={lanes.map(({ id, name }) => [id, name])} onChange={elsewhere(setLane)} />
        {board.slots.length > 1 && <Select label="Period" value={slot} options={board.slots.map(({ id }) => [id, withShortDays(id)])} onChange={elsewhere(setSlot)} />}
        <Select label="Place" value={place} options={places} onChange={setPlace} />
        {place === AT_A_TIME && <label>Start<input {...(board.first_day ? { type: "datetime-local" } : { type: "text" })} value={time} aria-invalid={!isWhole} onInput={(event) => setTime(event.currentTarget.value)} /></label>}
        {!task && (
          <label>
            {words(board.words.amount)}{choice.unit && ` (${choice.unit})`}
            <input inputMode="decimal" value={amount} aria-invalid={!isWhole} onInput={(event) => setAmount(event.currentTarget.value)} />
          </label>
        )}
        <p class="quiet">{board.words.remark}</p>
        <div class="row">
          <button type="submit" class="primary" disabled={!isWhole}>{task ? "Move" : "Add"}</button>
          <Button onClick={onClose}>Cancel</Button>
        </div>
      </form>
    </Dialog>
  );
}
