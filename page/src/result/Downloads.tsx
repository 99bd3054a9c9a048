import { useState } from "preact/hooks";
import { download, withQuery } from "../api/http";
import { ERPS } from "../exports/mapping";
import { hasSolution } from "../plan/actions";
import { decimalMark } from "../shell/format";
import { Button, Choice } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import type { Screen } from "./types";

const SEPARATORS = [["comma", "Comma"], ["semicolon", "Semicolon"], ["tab", "Tab"], ["pipe", "Pipe"]] as const;
const DECIMALS = [["point", "Point"], ["comma", "Comma"]] as const;

interface CsvChoices {
  table: string;
  separator: string;
  decimal: string;
}

export function Downloads({ screen: { job, stored, view } }: { screen: Screen }) {
  const { tables, part: open } = view;
  const erp = ERPS.get((stored.plan.metadata as { source?: unknown } | null | undefined)?.source);
  const [csv, setCsv] = useState<CsvChoices | null>(null);
  const path = `jobs/${job.id}/result`;
  const usual = decimalMark === "," ? { separator: "semicolon", decimal: "comma" } : { separator: "comma", decimal: "point" };
  async function saveCsv() {
    setCsv(null);
    await download(withQuery(path, { format: "csv", ...csv }));
  }
  return (
    <>
      <span class="quiet">Download</span>
      <Button class="small" onClick={() => download(`${path}?format=xlsx`)}>Workbook</Button>
      {tables.length > 0 && <Button class="small" onClick={() => setCsv({ table: tables.find((title) => title === open) ?? tables[0] ?? "", ...usual })}>CSV</Button>}
      <Button class="small" onClick={() => download(`${path}?format=html`)}>Report</Button>
      {erp && hasSolution(job) && <Button class="small" onClick={() => download(`jobs/${job.id}/manufacturing-orders`)}>Orders for {erp}</Button>}
      {csv && (
        <Dialog title="One table as CSV" onClose={() => setCsv(null)}>
          <Choice label="Table" value={csv.table} options={tables.map((title) => [title, title])} onChange={(table) => setCsv({ ...csv, table })} />
          <Choice label="Separator" value={csv.separator} options={SEPARATORS} onChange={(separator) => setCsv({ ...csv, separator })} />
          <Choice label="Decimal mark" value={csv.decimal} options={DECIMALS} onChange={(decimal) => setCsv({ ...csv, decimal })} />
          <div class="row">
            <Button class="primary" onClick={saveCsv}>Download CSV</Button>
            <Button onClick={() => setCsv(null)}>Cancel</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
