import { PlainTable } from "../ui/PlainTable";
import { columnOf, type GridProps } from "./cells";

export function Grid({ label, columns, rows, headings }: GridProps) {
  return <PlainTable label={label} columns={columns.map((column) => columnOf(column).title)} rows={rows.filter((row) => row !== undefined)} headings={headings} />;
}
