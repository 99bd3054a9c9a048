// Load as a share of capacity. Every cell also states its figure, so that nothing depends on colour.

import { shown } from "../shell/format";
import { go } from "../shell/router";
import { withShortDays } from "../shell/sentences";
import { LinkTo, withUnit } from "./parts";
import type { HeatMap, Link, ShapeProps } from "./types";

const ROUND_OFF = 0.001;
const AS_THE_SERVICE_ROUNDS = new Intl.NumberFormat("en", { maximumFractionDigits: 0, roundingMode: "halfEven" });
const LEVELS = [["idle", "idle"], ["low", "under 50%"], ["medium", "under 80%"], ["high", "under 98%"], ["full", "full"], ["over", "above capacity"]];

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);

function levelOf(used: number, available: number): string {
  if (used > available + ROUND_OFF) return "over";
  if (!available) return "closed";
  const share = used / available;
  return !used ? "idle" : share < 0.5 ? "low" : share < 0.8 ? "medium" : share < 0.98 ? "high" : "full";
}

/** An overload is rounded up, so that it never reads as 100. */
function percent(used: number, available: number): string {
  if (!available) return used > ROUND_OFF ? "∞" : "";
  const share = (100 * used) / available;
  return used > available + ROUND_OFF ? String(Math.ceil(share)) : AS_THE_SERVICE_ROUNDS.format(share);
}

export function HeatMapView({ shape: { title, columns, rows, unit, column_links: links }, screen }: ShapeProps<HeatMap>) {
  if (!rows.length) return null;
  const bottleneck = rows.find((row) => row.is_bottleneck);
  // A column's heading leads where its cells do, so that the Tab key need not stop at each of those.
  const cell = (used: number, available: number, link?: Link) => (
    <td class={`${levelOf(used, available)}${link ? " leads" : ""}`} title={`${shown(used)} of ${withUnit(available, unit)}`} onClick={link && (() => go(screen.href(link)))}>
      {percent(used, available)}
    </td>
  );
  function heading(name: string, link?: Link) {
    const stacked = withShortDays(link?.label ?? name).replaceAll(" ", "\n");
    return link ? <a href={screen.href(link)}>{stacked}</a> : stacked;
  }
  return (
    <section class="card heat">
      <header class="row spread">
        <div class="row">
          <h2>{title}, in % of capacity</h2>
          {bottleneck && <span>The bottleneck is <strong><LinkTo link={bottleneck.of} screen={screen} /></strong>.</span>}
        </div>
        <ul class="legend" aria-hidden="true">{LEVELS.map(([level, text]) => <li><i class={level} />{text}</li>)}</ul>
      </header>
      <div class="scroll" tabIndex={0} role="group" aria-label={title}>
        <table>
          <thead>
            <tr><td /><th scope="col">All</th>{columns.map((name, n) => <th scope="col">{heading(name, links[n])}</th>)}</tr>
          </thead>
          <tbody>
            {rows.map(({ of, used, available }) => (
              <tr>
                <th scope="row"><LinkTo link={of} screen={screen} /></th>
                {cell(sum(used), sum(available))}
                {used.map((time, n) => cell(time, available[n] ?? 0, links[n]))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
