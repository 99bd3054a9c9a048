import { useState } from "preact/hooks";
import { download, withQuery } from "../api/http";
import type { Job } from "../api/types";
import { decimalMark } from "../shell/format";
import { Button, Choice } from "../ui/controls";
import { Dialog } from "../ui/Dialog";

const SEPARATORS = [["comma", "Comma"], ["semicolon", "Semicolon"], ["tab", "Tab"], ["pipe", "Pipe"]] as const;
const DECIMALS = [["point", "Point"], ["comma", "Comma"]] as const;

interface CsvChoices {
  table: string;
  separator: string;
  decimal: string;
}

/** `open` is the title of the tab that is open. */
export function Downloads({ job, tables, open }: { job: Job; tables: string[]; open: string | null }) {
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
