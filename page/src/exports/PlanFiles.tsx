// Files that hold a whole plan, for a new plan or a new revision. Unless they are flawless, they are shown before they are stored.

import { useEffect, useState } from "preact/hooks";
import { asForm, download, post, put, withQuery } from "../api/http";
import type { Json } from "../api/types";
import type { Checked } from "../data/book";
import { Editor } from "../data/Editor";
import { unlessOvertaken } from "../plan/actions";
import type { PlanContext } from "../plan/context";
import { counted } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { changesAddress, go, planAddress, useUnsaved } from "../shell/router";
import { shared, useShared } from "../shell/shared";
import { Button } from "../ui/controls";
import { AddFiles, DropZone, PLAN_FILES } from "../ui/DropZone";
import { ReadingCheck } from "./ReadingCheck";
import { type Reading, Settings } from "./Settings";

type Save = (plan: Json | FormData) => Promise<unknown>;

/** The files that wait to be looked over at the address `within`. */
const waiting = shared<{ files: File[]; checked: Checked; within: string } | null>(null);

export async function openFiles(files: File[], save: Save, within: string): Promise<unknown> {
  if (files.length === 1 && /\.json$/i.test(files[0]?.name ?? "")) return save(asForm(files));
  const checked = await post<Checked>("sheets", asForm(files));
  if (checked.plan && !checked.warnings.length) return save(checked.plan);
  waiting.set({ files, checked, within });
  return go(within);
}

async function reopen(files: File[], within: string): Promise<void> {
  waiting.set({ files, checked: await post<Checked>("sheets", asForm(files)), within });
}

export function UploadRevision({ context: { stored, reload } }: { context: PlanContext }) {
  async function save(plan: Json | FormData) {
    await unlessOvertaken(put(`plans/${stored.id}`, plan, { revision: stored.revision }), reload);
    reload();
    go(changesAddress(stored.id, stored.revision + 1), { saved: true, replace: true });
  }
  return <PlanFiles within={planAddress(stored.id, "upload")} label="Save as a new revision" save={save} />;
}

interface Props {
  within: string;
  /** Of the button that saves. */
  label: string;
  save: Save;
}

export function PlanFiles(props: Props) {
  const opened = useShared(waiting);
  useEffect(() => () => waiting.set(null), []);
  if (opened?.within === props.within) return <Opened {...props} {...opened} />;
  return (
    <div class="card">
      <DropZone label="Choose files" accept={PLAN_FILES} onFiles={(files) => openFiles(files, props.save, props.within)}>
        <h2>Drop the whole plan here</h2>
        <p class="quiet">A workbook, CSV files or a zip of them, or JSON</p>
      </DropZone>
    </div>
  );
}

function Opened({ files, checked, ...props }: Props & { files: File[]; checked: Checked }) {
  const isForeign = !checked.kind || checked.errors.some(({ code }) => code === "missing_sheet" || code === "missing_column");
  const [byCells, setByCells] = useState(!isForeign);
  const [isEdited, setEdited] = useState(false);
  const show = (cells: boolean) => cells !== byCells && (!isEdited || confirm("Lose the changes that you made in the cells?")) && (setByCells(cells), setEdited(false));
  return (
    <>
      <div class="row spread opened">
        <p><strong>{files.length === 1 ? files[0]?.name : counted(files.length, "file")}.</strong> Nothing is stored until you save. {!byCells && <AddFiles files={files} onFiles={(all) => reopen(all, props.within)} />}</p>
        <div class="row" role="group" aria-label="How to correct the files">
          <Button class="small" aria-pressed={byCells} onClick={() => show(true)}>Correct cells</Button>
          <Button class="small" aria-pressed={!byCells} onClick={() => show(false)}>Map columns</Button>
        </div>
      </div>
      {byCells ? <Cells {...props} files={files} first={checked} isEdited={isEdited} onEdited={setEdited} /> : <Columns {...props} files={files} />}
    </>
  );
}

function Cells({ files, first, within, label, save, isEdited, onEdited }: Props & { files: File[]; first: Checked; isEdited: boolean; onEdited: (isEdited: boolean) => void }) {
  const [reading, setReading] = useState<Reading>({});
  const { encoding } = reading;
  const loaded = useLoad(encoding ?? "", async () => (encoding ? post<Checked>(withQuery("sheets", reading), asForm(files)) : first));
  const change = (changes: Reading) => {
    const mayChange = !("encoding" in changes && isEdited) || confirm("Read the files again, and lose the changes that you made in the cells?");
    setReading({ ...reading, ...(mayChange && changes) });
  };
  return (
    <Await loaded={loaded}>
      {(checked) => (
        <Editor
          {...{ checked, within, reading, onEdited }}
          sheets={checked.sheets}
          isUnsaved
          saves={[{ label, run: save }]}
          tools={({ checked: now }) => <Settings reading={reading} faults={[...checked.warnings, ...(now?.errors ?? [])]} onChange={change} />}
        />
      )}
    </Await>
  );
}

function Columns({ files, within, label, save }: Props & { files: File[] }) {
  useUnsaved(true, within);
  return (
    <section class="card">
      <ReadingCheck files={files} purpose="plan">
        {(form, preview) => (
          <div class="row">
            <Button class="primary" disabled={!preview?.plan} onClick={() => preview?.plan && save(preview.plan)}>{label}</Button>
            {preview?.warnings.some(({ code }) => code === "default_used") && (
              <Button title="Fill it in, and add it to these files" onClick={() => download("exports/supplement", form ?? asForm(files))}>Download a workbook for what the files lack</Button>
            )}
          </div>
        )}
      </ReadingCheck>
    </section>
  );
}
