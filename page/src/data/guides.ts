// What the sheets and columns of a kind of plan mean, as the service describes them.

import { get } from "../api/http";

export interface ColumnGuide {
  header: string;
  meaning: string;
  holds: "text" | "number" | "other";
  required: boolean;
  identifies: boolean;
  usual: boolean;
  choices: string[];
}

export interface SheetGuide {
  title: string;
  about: string;
  required: boolean;
  columns: ColumnGuide[];
  periods: "across" | "down" | "numbered" | null;
}

export interface Guides {
  settings: ColumnGuide[];
  sheets: SheetGuide[];
}

/** The sheet that has a row for each setting. */
export const PLAN = "Plan";

const named = (header: string, meaning: string, rest: Partial<ColumnGuide> = {}): ColumnGuide =>
  ({ header, meaning, holds: "other", required: false, identifies: false, usual: true, choices: [], ...rest });

const folded = (name: unknown) => String(name).toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export function sheetGuide(guides: Guides | undefined, title: string): SheetGuide | undefined {
  if (folded(title) !== folded(PLAN)) return guides?.sheets.find((sheet) => folded(sheet.title) === folded(title));
  const setting = named("setting", "The setting's name.", { holds: "text", required: true, identifies: true, choices: guides?.settings.map(({ header }) => header) ?? [] });
  const columns = [setting, named("value", ""), named("meaning", "It explains the setting, and is no part of the plan.", { holds: "text" })];
  return { title: PLAN, about: "What holds for the whole plan.", required: true, columns, periods: null };
}

export const columnGuide = (columns: ColumnGuide[] | undefined, header: unknown) => columns?.find((column) => folded(column.header) === folded(header));

const known = new Map<string, Guides>();

export async function guidesOf(kind: string): Promise<Guides> {
  const guides = known.get(kind) ?? (await get<Guides>(`kinds/${encodeURIComponent(kind)}/sheets`));
  known.set(kind, guides);
  return guides;
}
