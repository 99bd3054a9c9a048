// What a result's screen can show. The service says which shapes a result has, so nothing here names a kind of plan.

import type { ComponentChildren } from "preact";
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
};

/** Tabs that fetch their own content. They follow the result's. */
export const EXTRA_TABS: { title: string; shown: (screen: Screen) => boolean; Component: Part }[] = [];

/** They stand beside the downloads. */
export const ACTIONS: Part[] = [];

/** The tab that opens if the address names a job to `compare` with, and no tab. */
export const COMPARISON = "Comparison";
