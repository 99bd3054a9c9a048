// Asks what a hand-over takes, makes the next plan, and says what could not be carried into it.

import { useState } from "preact/hooks";
import { asForm, get, post, withQuery } from "../api/http";
import type { Job, Listing, PlanReceipt, PlanSummary } from "../api/types";
import { day, nameOf, shown, typedNumber, when } from "../shell/format";
import { useLoad } from "../shell/loading";
import { go, jobAddress, planAddress } from "../shell/router";
import { Button, Check, Choice, Field, FileButton } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { Faults } from "../ui/faults";
import { handOversMade, type Step } from "./chain";

const [NUMBERED, USUAL_HEAD_COUNT, MOST_NUMBERED, USUAL_REST] = ["numbered", 20, 1000, 11];

interface Props {
  job: Job;
  step: Step;
  /** The plan that this hand-over made last time. */
  linked?: PlanSummary;
  onClose: () => void;
}

export function HandOverDialog(props: Props) {
  const [made, setMade] = useState<PlanReceipt | null>(null);
  return <Dialog title={props.step.title} onClose={props.onClose}>{made ? <Receipt made={made} {...props} /> : <Form onMade={setMade} {...props} />}</Dialog>;
}

function Form({ job, step, linked, onMade, onClose }: Props & { onMade: (plan: PlanReceipt) => void }) {
  const { to, periods, resources } = step;
  const listed = useLoad(to, (signal) => get<Listing<PlanSummary>>(withQuery("plans", { kind: to }), { signal })).value?.items ?? [];
  const stored = [...(linked ? [linked] : []), ...listed.filter(({ id }) => id !== linked?.id)];
  const named = (verb: string) => stored.map((plan) => [plan.id, `${verb}${nameOf(plan)} (${when(plan.updated_at)})`] as const);
  const [into, setInto] = useState(linked?.id ?? "");
  const [[first, last], setSpan] = useState([0, Math.max(periods.indexOf(step.usual_last ?? ""), 0)] as [number, number]);
  const [crews, setCrews] = useState(Object.keys(resources));
  const [[roster, files], setEmployees] = useState<[string, File[]]>(["", []]);
  const [typedCount, setCount] = useState(String(USUAL_HEAD_COUNT));

  const isNumbered = roster === NUMBERED;
  const hasCrews = Object.keys(resources).length > 0;
  const count = typedNumber(typedCount) ?? 0;
  const lacks = [
    hasCrews && !crews.length && "Tick at least one crew.",
    step.needs_employees && !into && !roster && !files.length && "Say who the employees are.",
    isNumbered && !(Number.isInteger(count) && count >= 1 && count <= MOST_NUMBERED) && `Give a number of people from 1 to ${shown(MOST_NUMBERED)}.`,
  ].find(Boolean);
  const body = () => (isNumbered ? Array.from({ length: count }, (_, n) => ({ id: `Employee ${n + 1}`, rules: [{ rule: "rest_hours", min: USUAL_REST }] })) : files.length ? asForm(files) : undefined);
  const sources = [["", into && !files.length ? "Those that it has" : "From a file"], [NUMBERED, "Numbered, to be named later"], ...named("Those of ")] as const;
  const periodChoices = periods.map((label, n) => [String(n), day(label)] as const);
  async function handOver() {
    const path = withQuery(`jobs/${job.id}/hand-over`, { to, first: periods[first], last: periods[last], into, employees: isNumbered ? null : roster });
    onMade(await post<PlanReceipt>(path + crews.map((id) => `&resource=${encodeURIComponent(id)}`).join(""), body()));
    handOversMade.set(handOversMade.get() + 1);
  }
  return (
    <>
      <p>{step.about}</p>
      {periods.length > 1 && (
        <>
          <Choice label="First period" value={String(first)} options={periodChoices} onChange={(n) => setSpan([Number(n), Math.max(Number(n), last)])} />
          <Choice label="Last period" value={String(last)} options={periodChoices.slice(first)} onChange={(n) => setSpan([first, Number(n)])} />
        </>
      )}
      {hasCrews && (
        <fieldset class="crews">
          <legend>The resources that are people</legend>
          {Object.entries(resources).map(([id, name]) => (
            <Check label={name} checked={crews.includes(id)} onChange={(isOn) => setCrews(isOn ? [...crews, id] : crews.filter((each) => each !== id))} />
          ))}
        </fieldset>
      )}
      {stored.length > 0 && <Choice label="Plan" value={into} options={[["", "Make a new plan"], ...named("Update: ")]} onChange={setInto} />}
      {into && <p class="quiet">That plan gets a new revision. What you added to it is kept.</p>}
      {step.needs_employees && (
        <>
          <Choice label="Employees" value={roster} options={sources} onChange={(id) => setEmployees([id, []])} />
          {isNumbered && (
            <>
              <Field label="How many" size={6} value={typedCount} onChange={setCount} />
              <p class="quiet">They rest {USUAL_REST} hours between shifts, and have no other limit yet. Add names and contracts in the roster’s data before you rely on it.</p>
            </>
          )}
          {!roster && (
            <>
              <div class="row">
                <FileButton label="Choose a file of employees" accept=".xlsx,.xls,.ods,.csv,.json" onFiles={(chosen) => setEmployees(["", chosen])} />
                <span>{files.map(({ name }) => name).join(", ")}</span>
              </div>
              <p class="quiet">A table with the column “id”, and perhaps “name” and “skills”. A roster’s whole workbook also brings its contracts and leave.</p>
            </>
          )}
        </>
      )}
      <div class="row">
        <Button class="primary" disabled={Boolean(lacks)} onClick={handOver}>Hand over</Button>
        <Button onClick={onClose}>Cancel</Button>
        <span class="quiet">{lacks}</span>
      </div>
    </>
  );
}

function Receipt({ made, job, onClose }: Props & { made: PlanReceipt }) {
  const solve = async () => go(jobAddress(await post<Job>(`plans/${made.id}/jobs`, { time_limit: job.time_limit })));
  return (
    <>
      <p role="status" tabIndex={-1} ref={(element) => element?.focus()}>
        <strong>{nameOf(made)}</strong> {made.revision > 1 ? `is up to date, as revision ${made.revision}` : "has been made"}. It is not solved yet.
      </p>
      <Faults noun="warning" tone="warning" faults={made.warnings} isOpen />
      <div class="row">
        <Button class="primary" onClick={solve}>Solve it</Button>
        <Button onClick={() => go(planAddress(made.id, "data"))}>Open its data</Button>
        <Button onClick={onClose}>Close</Button>
      </div>
    </>
  );
}
