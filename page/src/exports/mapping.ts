// How an export is read, as `POST /v1/exports/preview` tells it, and the corrections that can be made to its mapping.

import type { Fault, Json, Value } from "../api/types";

/** A column's header, or its position from 1. */
export type Header = string | number;

export interface TableMapping {
  table?: string;
  sheet?: string | string[];
  header_row?: number;
  columns?: Record<string, Header | string[] | null>;
  added?: Record<string, Header[]>;
  ignore?: Header[];
  constants?: Record<string, Value>;
  fill_down?: Header[];
  filters?: { column: Header; keep?: Value[]; drop?: Value[] }[];
  factors?: { factor: number | string; role?: string; where?: Record<string, Value> }[];
  translations?: Record<string, Record<string, string>>;
  unknown_ids?: string;
  past_dates?: string;
  complete?: boolean;
}

export interface Mapping {
  ready?: string;
  decimal?: string;
  date_order?: string;
  encoding?: string;
  tables?: TableMapping[];
}

export interface ColumnReading {
  column: string;
  position: number;
  header: string;
  role: string | null;
  period: boolean;
  /** With "layout" the file has no such column: it was made from headings or units. */
  found_by: string | null;
  values: string[];
}

export interface TableReading {
  table: string;
  sheet: string;
  header_row: number;
  columns: ColumnReading[];
  rows: number;
  rows_read: number;
  rows_left_out: Record<string, number>;
  totals: Record<string, number>;
  distinct: Record<string, number>;
  first_date: string | null;
  last_date: string | null;
}

export interface Role {
  name: string;
  type: string;
  required: boolean;
  about: string;
}

export interface Preview {
  sheets: { title: string; rows: number; sample: string[][] }[];
  targets: { name: string; about: string; roles: Role[] }[];
  tables: TableReading[];
  mapping: Mapping;
  errors: Fault[];
  warnings: Fault[];
  plan: Json | null;
}

/** By a ready mapping's name, which is also the `metadata.source` of the plan that it reads. */
export const ERPS = new Map<unknown, string>([["odoo", "Odoo"], ["frepple", "frePPLe"]]);

/** Headers are compared as the service compares them. */
const folded = (header: Header) => (typeof header === "number" ? header : header.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "").toLowerCase());

/** By its header where that is its own, so that the mapping still holds when next week's columns have moved. */
export function nameIn(table: TableReading, column: ColumnReading): Header {
  const isOwn = folded(column.header) && table.columns.filter(({ header }) => folded(header) === folded(column.header)).length === 1;
  return isOwn ? column.header : column.position;
}

export const names = (name: Header, column: ColumnReading) => name === column.position || name === column.role || folded(name) === folded(column.header);

function placeOf(mapping: Mapping, table: TableReading): number {
  const tables = mapping.tables ?? [];
  const suited = tables.filter((each) => (each.table ?? table.table) === table.table);
  const titled = suited.find(({ sheet }) => [sheet ?? []].flat().some((title) => String(folded(table.sheet)).includes(String(folded(title)))));
  const found = titled ?? suited.find(({ sheet }) => !sheet) ?? (suited.length === 1 ? suited[0] : undefined);
  return found ? tables.indexOf(found) : tables.length;
}

export const partFor = (mapping: Mapping, table: TableReading): TableMapping => mapping.tables?.[placeOf(mapping, table)] ?? { table: table.table, sheet: table.sheet };

/** Null takes the table out of the mapping. */
export const withPart = (mapping: Mapping, table: TableReading, part: TableMapping | null): Mapping =>
  ({ ...mapping, tables: (mapping.tables ?? []).toSpliced(placeOf(mapping, table), 1, ...(part ? [part] : [])) });

/** The column that had the role is left out, and this column's earlier role has none. The empty role leaves it out. */
export function withRole(part: TableMapping, table: TableReading, column: ColumnReading, role: string): TableMapping {
  const name = nameIn(table, column);
  const displaced = role ? table.columns.filter((other) => other !== column && other.role === role && other.found_by !== "layout").map((other) => nameIn(table, other)) : [name];
  return {
    ...part,
    columns: { ...part.columns, ...(column.role && { [column.role]: null }), ...(role && { [role]: name }) },
    ignore: [...(part.ignore ?? []).filter((each) => each !== column.position && folded(each) !== folded(name)), ...displaced],
  };
}

export const without = <T>(record: Record<string, T> | undefined, key: string) => Object.fromEntries(Object.entries(record ?? {}).filter(([each]) => each !== key));

const listed = (values: Value[]) => values.slice(0, 8).map((value) => (value === "" ? "empty" : `"${value}"`)).join(", ") + (values.length > 8 ? ", …" : "");
const called = (header: Header) => (typeof header === "number" ? `column ${header}` : header);

/** What a fault's remedy would do. One for a missing column chooses among several, so it names its choice. */
export function remedyOf({ code, sheet, mapping }: Fault, { tables }: Preview): string {
  const table = code === "missing_column" && mapping ? tables.find((each) => each.sheet === sheet) : undefined;
  const given = Object.entries((table && partFor(mapping as Mapping, table).columns) ?? {});
  const added = given.flatMap(([role, header]) => (!header || Array.isArray(header) || table?.columns.some((column) => column.role === role) ? [] : [`${called(header)} as the ${role}`]));
  return added.length ? `Read ${added.join(", and ")}` : "Use that mapping";
}

/** Each rule of a table's mapping in words, with the mapping that lacks it. */
export function rulesOf(part: TableMapping): { text: string; rest: TableMapping }[] {
  const { filters = [], factors = [], fill_down: filled = [], constants = {}, translations = {}, added = {} } = part;
  const where = (conditions = {}) => Object.entries<Value>(conditions).map(([name, value]) => ` where ${name} is "${value}"`).join(" and");
  return [
    ...filters.map(({ column, keep, drop }, n) => ({
      text: keep ? `Only rows whose ${called(column)} is ${listed(keep)}` : `No rows whose ${called(column)} is ${listed(drop ?? [])}`,
      rest: { ...part, filters: filters.toSpliced(n, 1) },
    })),
    ...factors.map((each, n) => ({ text: `The ${each.role ?? "quantity"} times ${each.factor}${where(each.where)}`, rest: { ...part, factors: factors.toSpliced(n, 1) } })),
    ...Object.entries(added).map(([role, headers]) => ({ text: `The ${role} includes ${headers.map(called).join(", ")}`, rest: { ...part, added: without(added, role) } })),
    ...filled.map((header, n) => ({ text: `An empty ${called(header)} repeats the one above`, rest: { ...part, fill_down: filled.toSpliced(n, 1) } })),
    ...Object.entries(constants).map(([role, value]) => ({ text: `The ${role} is "${value}" where none is given`, rest: { ...part, constants: without(constants, role) } })),
    ...Object.entries(translations).flatMap(([role, words]) =>
      Object.entries(words).map(([from, to]) => ({ text: `The ${role} "${from}" means "${to}"`, rest: { ...part, translations: { ...translations, [role]: without(words, from) } } })),
    ),
  ];
}
