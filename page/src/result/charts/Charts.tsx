import { useLayoutEffect, useRef } from "preact/hooks";
import { mistake } from "../../shell/errors";
import { decimalMark } from "../../shell/format";
import { Await, useLatest, useLoad } from "../../shell/loading";
import type { Shape } from "../types";
import { drawCharts } from "./draw";
import type { Chart } from "./types";

export const isChart = (shape: Shape): shape is Chart => shape.type === "series" || shape.type === "gantt";

let plotly: Promise<true> | undefined;

/** It is large, so it is fetched only when a chart is first wanted. */
const loadPlotly = () =>
  (plotly ??= new Promise((resolve, reject) => {
    function onerror() {
      plotly = undefined;
      reject(mistake("The program that draws the charts could not be loaded."));
    }
    document.head.append(Object.assign(document.createElement("script"), { src: "page/plotly.js", onload: () => resolve(true), onerror }));
  }));

interface Props {
  charts: Chart[];
  /** They are drawn again whenever this is another object. */
  version: unknown;
}

export function Charts(props: Props) {
  return <div class="charts"><Await loaded={useLoad("plotly", loadPlotly)}>{() => <Drawn {...props} />}</Await></div>;
}

function Drawn({ charts, version }: Props) {
  const [holder, subjects, latest] = [useRef<HTMLDivElement>(null), useRef(new Map<string, string | null>()), useLatest(charts)];
  useLayoutEffect(
    () => (holder.current ? drawCharts(holder.current, latest.current, subjects.current, decimalMark === "," ? ", " : ".,") : undefined),
    [version, holder, latest, subjects],
  );
  return <div ref={holder} />;
}
