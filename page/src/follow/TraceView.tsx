// An order, followed down to the runs, stock and purchases that serve it.

import { useState } from "preact/hooks";
import type { Tone } from "../api/types";
import { LinkTo, withUnit } from "../result/parts";
import type { Link, Screen, Shape, ShapeProps } from "../result/types";
import { shown } from "../shell/format";
import { sentence, withShortDays } from "../shell/sentences";

/** app/planning/core/traces.py says what each field means. */
interface Trace extends Shape {
  summary: string;
  tone: Tone | null;
  steps: TraceStep[];
  assumptions: string[];
}

interface TraceStep {
  level: number;
  name: string;
  source: string;
  quantity: number;
  whole: number | null;
  unit: string | null;
  reference: string | null;
  where: string | null;
  when: string | null;
  note: string | null;
  link: Link | null;
  tone: Tone | null;
}

const DEEPEST_INDENT = 10;

export function TraceView({ shape: { title, summary, tone, steps, assumptions }, screen }: ShapeProps<Trace>) {
  const [folded, setFolded] = useState<readonly number[]>([]);
  const toggle = (n: number) => setFolded(folded.includes(n) ? folded.filter((each) => each !== n) : [...folded, n]);
  let hiddenBelow = Infinity;
  const rows = steps.map((step, n) => {
    if (step.level > hiddenBelow) return null;
    const isFolded = folded.includes(n);
    hiddenBelow = isFolded ? step.level : Infinity;
    return <StepRow key={n} screen={screen} step={step} isFolded={isFolded} onToggle={(steps[n + 1]?.level ?? 0) > step.level ? () => toggle(n) : undefined} />;
  });
  return (
    <section class="card trace">
      <h2>{title}</h2>
      <p class={`notice ${tone ?? ""}`}>{sentence(summary)}</p>
      {steps.length > 0 && (
        <div class="scroll" tabIndex={0} role="group" aria-label="What it is made from">
          <table class="full">
            <thead>
              <tr>
                <th scope="col">What</th>
                <th scope="col" class="number">For this order</th>
                <th scope="col">Comes from</th>
                <th scope="col">Where and when</th>
                <th scope="col">Note</th>
              </tr>
            </thead>
            <tbody>{rows}</tbody>
          </table>
        </div>
      )}
      <details>
        <summary>How these links are worked out</summary>
        {assumptions.map((text) => <p>{text}</p>)}
      </details>
    </section>
  );
}

function StepRow({ step, screen, isFolded, onToggle }: { step: TraceStep; screen: Screen; isFolded: boolean; onToggle?: () => void }) {
  const { level, name, quantity, whole, unit } = step;
  return (
    <tr class={level ? undefined : "top-level"}>
      <th scope="row" style={{ "--level": Math.min(level, DEEPEST_INDENT) }}>
        {onToggle && <button type="button" class="link" aria-expanded={!isFolded} aria-label={`What ${name} is made from`} onClick={onToggle}>{isFolded ? "▸" : "▾"}</button>}
        {level > 0 && <span class="unseen">Level {level + 1}: </span>}
        {step.link ? <LinkTo link={step.link} screen={screen} /> : name}
      </th>
      <td class="number">{withUnit(quantity, unit)}{whole !== null && whole !== quantity && <small>of {shown(whole)}</small>}</td>
      <td>{step.source}{step.reference && <small>{step.reference}</small>}</td>
      <td>{step.where}<small>{withShortDays(step.when ?? "")}</small></td>
      <td class={step.tone ?? undefined}>{sentence(step.note ?? "")}</td>
    </tr>
  );
}
