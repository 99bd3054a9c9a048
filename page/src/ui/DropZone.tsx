import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { attempt } from "../shell/errors";
import { FileButton } from "./controls";

export const TABLE_FILES = ".xlsx,.xlsm,.xls,.ods,.zip,.csv,.tsv,.txt";
export const PLAN_FILES = `${TABLE_FILES},.json`;

// A file that misses its zone would otherwise replace the page.
for (const name of ["dragover", "drop"] as const) {
  addEventListener(name, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}

/** A browser reads a file anew for each request, and refuses one that has changed on the disk since it was chosen. */
const inMemory = (files: File[]) => Promise.all(files.map(async (file) => new File([await file.arrayBuffer()], file.name)));

/** A file takes the place of one with its name. */
export function AddFiles({ files, onFiles }: { files: File[]; onFiles: (files: File[]) => unknown }) {
  const add = async (more: File[]) => onFiles([...files.filter(({ name }) => !more.some((file) => file.name === name)), ...(await inMemory(more))]);
  return <FileButton class="link" label="Add files" accept={TABLE_FILES} onFiles={add} />;
}

interface Props {
  /** Of the button that does the same without a mouse. */
  label: string;
  accept: string;
  onFiles: (files: File[]) => unknown;
  children: ComponentChildren;
}

export function DropZone({ label, accept, onFiles, children }: Props) {
  const [state, setState] = useState<"" | "over" | "busy">("");
  async function take(files: File[]) {
    setState("busy");
    try {
      if (files.length) await onFiles(await inMemory(files));
    } finally {
      setState("");
    }
  }
  const onDrop = ({ dataTransfer }: DragEvent) => attempt(() => take([...(dataTransfer?.files ?? [])]));
  return (
    <div class={`drop ${state}`} onDragOver={() => setState("over")} onDragLeave={() => setState("")} onDrop={onDrop}>
      {children}
      {state === "busy" ? <p role="status">Reading…</p> : <FileButton label={label} accept={accept} onFiles={take} />}
    </div>
  );
}
