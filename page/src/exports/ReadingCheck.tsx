// How some files would be read, before anything is stored. Each correction changes the mapping, and they are read again.

import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { asForm, post, withQuery } from "../api/http";
import type { Fault, PlanSummary } from "../api/types";
import { faultsOf } from "../shell/errors";
import { counted, worded, words } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { Button, Choice } from "../ui/controls";
import { Faults } from "../ui/faults";
import { ERPS, type Mapping, type Preview, remedyOf } from "./mapping";
import { type Chosen, lastUsed, SavedMappings } from "./SavedMappings";
import { Settings } from "./Settings";
import { summaryOf, TableCheck } from "./TableCheck";

interface Props {
  files: File[];
  purpose: "plan" | "demand" | "actuals";
  /** The plan that demand or actuals are for. */
  plan?: PlanSummary;
  /** What can be done with the files. `form` holds them and the mapping, and is absent until they are read without errors. */
  children: (form: FormData | undefined, preview: Preview | undefined) => ComponentChildren;
}

export function ReadingCheck(props: Props) {
  const setting = `planwell-mapping-${props.purpose}-${props.plan?.id ?? ""}`;
  // The files of a whole plan have no plan to tell which mapping they had last time.
  const first = useLoad(setting, async (): Promise<Chosen> => (props.plan ? lastUsed(setting) : { name: "", mapping: {} }));
  return <Await loaded={first}>{(chosen) => <Check {...props} setting={setting} first={chosen} />}</Await>;
}

function Check({ files, purpose, plan, children, setting, first }: Props & { setting: string; first: Chosen }) {
  const [chosen, setChosen] = useState(first);
  const [kind, setKind] = useState<string>();
  const text = JSON.stringify(chosen.mapping);
  const form = asForm(files);
  if (text !== "{}") form.set("mapping", text);
  const loaded = useLoad(JSON.stringify([plan?.revision, text, kind, files.map(({ name, lastModified }) => [name, lastModified])]), (signal) => post<Preview>(withQuery("exports/preview", { purpose, kind, plan_id: plan?.id }), form, { signal }));
  const last = useRef(loaded.value);
  const preview = (last.current = loaded.value ?? last.current);
  const correct = (mapping: Mapping) => setChosen({ ...chosen, mapping, isChanged: true });
  const { errors = [], warnings = [] } = preview ?? {};
  const item = (fault: Fault) => <>{worded(fault)} {fault.mapping && preview && <Button class="link" onClick={() => correct(fault.mapping ?? {})}>{remedyOf(fault, preview)}</Button>}</>;
  const isReading = !loaded.value && loaded.error === undefined;
  return (
    <div class="reading" aria-busy={isReading}>
      <div class="row">
        <SavedMappings setting={setting} chosen={chosen} spelled={loaded.value?.mapping} onChoose={setChosen} />
        <Settings reading={{ ...chosen.mapping, kind }} faults={[...errors, ...warnings, ...(loaded.error ? faultsOf(loaded.error) : [])]} onChange={(changes) => ("kind" in changes ? setKind(changes.kind) : correct({ ...chosen.mapping, ...changes }))} />
      </div>
      <Await loaded={{ ...loaded, value: preview }}>
        {(shown) => (
          // A correction builds on the reading that is shown, so none is taken while the next is on its way.
          <div onChangeCapture={(event) => isReading && event.stopPropagation()}>
            {shown.mapping.ready && <p>These files are read as an export of <strong>{ERPS.get(shown.mapping.ready) ?? shown.mapping.ready}</strong>.</p>}
            <Tables preview={shown} isDemand={purpose === "demand"} onChange={correct} />
            <Faults noun="error" tone="bad" faults={errors} item={item} />
            <Faults noun="warning" tone="warning" faults={warnings} item={item} isOpen />
          </div>
        )}
      </Await>
      {children(loaded.value && !errors.length ? form : undefined, loaded.value)}
    </div>
  );
}

function Tables({ preview, isDemand, onChange }: { preview: Preview; isDemand: boolean; onChange: (mapping: Mapping) => void }) {
  const { tables, sheets, targets, mapping } = preview;
  const [opened, setOpened] = useState<number>();
  const open = tables.length === 1 ? 0 : (opened ?? tables.findIndex(({ sheet }) => preview.errors.some((fault) => fault.sheet === sheet)));
  const unread = targets.length ? sheets.filter(({ title }) => !tables.some(({ sheet }) => sheet === title)) : [];
  const read = (sheet: string, table: string) => onChange({ ...mapping, tables: [...(sheets.length > 1 ? (mapping.tables ?? []) : []), { table, sheet }] });
  return (
    <>
      {tables.map((table, n) => (
        <div key={n} class="read-table">
          {tables.length > 1 && (
            <button type="button" class="link" aria-expanded={n === open} onClick={() => setOpened(n === open ? -1 : n)}>
              <strong>{table.sheet}</strong> as {words(table.table).toLowerCase()}{n !== open && <span class="quiet">: {summaryOf(table)}</span>}
            </button>
          )}
          {n === open && <TableCheck {...{ preview, table, isDemand }} onChange={(next) => (setOpened(n), onChange(next))} />}
        </div>
      ))}
      {unread.map(({ title, rows }) => (
        <div key={title} class="read-table row">
          <span><strong>{title}</strong> <span class="quiet">{counted(rows, "row")}</span></span>
          <Choice bare label={`Read ${title} as`} value="" options={[["", "Not read"], ...targets.map(({ name }) => [name, `Read as ${words(name).toLowerCase()}`] as const)]} onChange={(table) => read(title, table)} />
        </div>
      ))}
    </>
  );
}
