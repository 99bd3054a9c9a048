import type { Fault } from "../api/types";
import { Choice } from "../ui/controls";
import type { Mapping } from "./mapping";

export type Reading = Pick<Mapping, "decimal" | "date_order" | "encoding">;

const CODE_PAGES = { cp1252: "Western", cp1250: "Central European", cp1251: "Cyrillic", cp1253: "Greek", cp1254: "Turkish", cp850: "DOS", mac_roman: "Old Mac", cp932: "Japanese", gbk: "Chinese" };

/** Each with the code of the fault that asks for it. */
const SETTINGS = [
  { name: "decimal", label: "Decimal mark", code: "ambiguous_number", options: { point: "Point: 1,234.5", comma: "Comma: 1.234,5" } },
  { name: "date_order", label: "Dates", code: "ambiguous_date", options: { dmy: "Day first", mdy: "Month first" } },
  { name: "encoding", label: "Code page", code: "encoding_assumed", options: CODE_PAGES },
] as const;

/** How a file's text is read. Only the settings that a fault asks for, or that are made already, are shown. */
export function Settings({ reading, faults, onChange }: { reading: Reading; faults: Fault[]; onChange: (changes: Reading) => void }) {
  return (
    <>
      {SETTINGS.filter(({ name, code }) => reading[name] ?? faults.some((fault) => fault.code === code)).map(({ name, label, options }) => (
        <Choice key={name} label={label} value={reading[name] ?? ""} options={[["", "Choose"], ...Object.entries(options)]} onChange={(value) => onChange({ [name]: value || undefined })} />
      ))}
    </>
  );
}
