// A result's verdict, downloads, figures, broken rules and warnings.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { Indicator } from "../api/types";
import { sentence } from "../shell/sentences";
import { Faults } from "../ui/faults";
import { Indicators } from "../ui/Indicators";
import { Downloads } from "./Downloads";
import { ACTIONS } from "./registry";
import type { Screen } from "./types";

const WHOLE_FROM = 10_000;

const rounded = (each: Indicator) => (typeof each.value === "number" && Math.abs(each.value) >= WHOLE_FROM ? { ...each, value: Math.round(each.value) } : each);

export function Headline({ screen }: { screen: Screen }) {
  const { view, changes, isStale } = screen;
  const isTried = changes.length > 0;
  // It keeps its height while changes are tried, or what is being edited would jump under the pointer.
  const [element, height] = [useRef<HTMLDivElement>(null), useRef(0)];
  useLayoutEffect(() => {
    if (!isTried) height.current = element.current?.offsetHeight ?? 0;
  });
  return (
    <div ref={element} class="headline" style={{ minHeight: isTried ? `${height.current}px` : undefined }}>
      <div class="row spread result-head">
        <p class={`verdict ${view.status}`}>{isTried ? "With your changes" : sentence(view.verdict)}</p>
        {/* They would act on the stored result, which lacks the changes. */}
        <div class="row no-print" hidden={isTried}>
          {ACTIONS.map((Action) => <Action screen={screen} />)}
          <Downloads screen={screen} />
        </div>
      </div>
      {view.indicators.length > 0 && <Indicators list={view.indicators.map(rounded)} />}
      {!isTried && (!isStale || screen.job.status === "invalid") && <Faults noun="broken rule" tone="bad" faults={view.violations} count={view.violation_count} />}
      <Faults noun="warning" tone="warning" faults={view.warnings} count={view.warning_count} isOpen={view.objective === null && !isTried} />
    </div>
  );
}
