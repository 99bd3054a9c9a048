import { kinds } from "../api/http";
import type { Fault } from "../api/types";
import { PLAN } from "../data/guides";
import { words } from "../shell/format";
import { useLoad } from "../shell/loading";
import { Choice } from "../ui/controls";
import type { Mapping } from "./mapping";

export type Reading = Pick<Mapping, "decimal" | "date_order" | "encoding"> & { kind?: string };

const CODE_PAGES = { cp1252: "Western", cp1250: "Central European", cp1251: "Cyrillic", cp1253: "Greek", cp1254: "Turkish", cp850: "DOS", mac_roman: "Old Mac", cp932: "Japanese", gbk: "Chinese" };

/** Each with the code of the fault that asks for it. */
const SETTINGS = [
  { name: "decimal", label: "Decimal mark", code: "ambiguous_number", options: { point: "Point: 1,234.5", comma: "Comma: 1.234,5" } },
  { name: "date_order", label: "Dates", code: "ambiguous_date", options: { dmy: "Day first", mdy: "Month first" } },
  { name: "encoding", label: "Code page", code: "encoding_assumed", options: CODE_PAGES },
] as const;

/** How a file's text is read. Only the settings that a fault asks for, or that are made already, are shown. */
export function Settings({ reading, faults, onChange }: { reading: Reading; faults: Fault[]; onChange: (changes: Reading) => void }) {
  const { value: known = [] } = useLoad("kinds", kinds);
  const asksKind = faults.some(({ code, sheet, path }) => code === "missing_field" && sheet === PLAN && !path);
  return (
    <>
      {(reading.kind ?? asksKind) && (
        <Choice label="Kind of plan" value={reading.kind ?? ""} options={[["", "Choose"], ...known.map(({ name }) => [name, words(name)] as const)]} onChange={(kind) => onChange({ kind: kind || undefined })} />
      )}
      {SETTINGS.filter(({ name, code }) => reading[name] ?? faults.some((fault) => fault.code === code)).map(({ name, label, options }) => (
        <Choice key={name} label={label} value={reading[name] ?? ""} options={[["", "Choose"], ...Object.entries(options)]} onChange={(value) => onChange({ [name]: value || undefined })} />
      ))}
    </>
  );
}
