// What a result's screen can show. The service says which shapes a result has, so nothing here names a kind of plan.

import type { ComponentChildren } from "preact";
import { ComparisonTab } from "../compare/ComparisonTab";
import { HAND_OVERS } from "../follow/chain";
import { HandOversButton, HandOversTab } from "../follow/HandOvers";
import { TraceView } from "../follow/TraceView";
import { hasAnySolution } from "../plan/actions";
import { PrintoutView } from "../print/PrintoutView";
import { DayDemandForm } from "../staff/DayDemandForm";
import { RosterView } from "../staff/RosterView";
import { BoardView } from "./board/BoardView";
import { ConcernList } from "./ConcernList";
import { HeatMapView } from "./HeatMapView";
import { TableView } from "./TableView";
import type { Screen, ShapeProps } from "./types";

type Part = (props: { screen: Screen }) => ComponentChildren;

/** By the shape's `type`. Charts are not among them, since those with one title are drawn together. */
export const SHAPES: Record<string, (props: ShapeProps<never>) => ComponentChildren> = {
  table: TableView,
  concerns: ConcernList,
  heat_map: HeatMapView,
  board: BoardView,
  trace: TraceView,
  printout: PrintoutView,
  staff_grid: RosterView,
  day_demand: DayDemandForm,
};

/** The tab that opens if the address names a job to `compare` with, and no tab. */
export const COMPARISON = "Comparison";

/** Tabs that fetch their own content. They follow the result's. */
export const EXTRA_TABS: { title: string; shown: (screen: Screen) => boolean; Component: Part }[] = [
  { title: COMPARISON, shown: ({ job }) => hasAnySolution(job), Component: ComparisonTab },
  // Only the service knows whether a result has hand-overs, so the button that asks it leads to this tab.
  { title: HAND_OVERS, shown: ({ query }) => query.get("part") === HAND_OVERS, Component: HandOversTab },
];

/** They stand beside the downloads. */
export const ACTIONS: Part[] = [HandOversButton];
