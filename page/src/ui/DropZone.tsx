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
      // A browser reads a file anew for each request, and refuses one that has changed on the disk since it was chosen.
      if (files.length) await onFiles(await Promise.all(files.map(async (file) => new File([await file.arrayBuffer()], file.name))));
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
