// The workspace's saved mappings. This browser remembers which one was last used for each purpose.

import { useState } from "preact/hooks";
import { get, put, remove } from "../api/http";
import { attempt } from "../shell/errors";
import { useLoad } from "../shell/loading";
import { Button, Choice, Field } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import type { Mapping } from "./mapping";

export interface Chosen {
  /** Of the saved mapping that it began as; empty if none. */
  name: string;
  mapping: Mapping;
  isChanged?: boolean;
}

const pathOf = (name: string) => `mappings/${encodeURIComponent(name)}`;
const savedNames = async () => (await get<{ items: { name: string }[] }>("mappings")).items.map(({ name }) => name);
const fetched = async (name: string): Promise<Chosen> => ({ name, mapping: name ? (await get<{ mapping: Mapping }>(pathOf(name))).mapping : {} });

export async function lastUsed(setting: string): Promise<Chosen> {
  const name = localStorage.getItem(setting) ?? "";
  return fetched(name && (await savedNames()).includes(name) ? name : "");
}

interface Props {
  setting: string;
  chosen: Chosen;
  /** The mapping in use, with its columns spelled out. */
  spelled?: Mapping;
  onChoose: (chosen: Chosen) => void;
}

export function SavedMappings({ setting, chosen, spelled, onChoose }: Props) {
  const { value: saved = [], reload } = useLoad("mappings", savedNames);
  const [form, setForm] = useState<{ name: string }>();
  function choose(next: Chosen) {
    localStorage.setItem(setting, next.name);
    onChoose(next);
  }
  async function save(name: string, mapping: Mapping) {
    if (name !== chosen.name && (await savedNames()).includes(name) && !confirm(`Replace the saved mapping "${name}"?`)) return;
    await put(pathOf(name), mapping);
    setForm(undefined);
    reload();
    choose({ name, mapping: chosen.mapping });
  }
  async function discard() {
    if (!confirm(`Delete the saved mapping "${chosen.name}"? Programs that name it will be refused.`)) return;
    await remove(pathOf(chosen.name));
    reload();
    choose({ ...chosen, name: "", isChanged: true });
  }
  const options = [...new Set(["", ...saved, chosen.name])].map((name) => [name, (name || "None") + (name === chosen.name && chosen.isChanged ? ", with corrections" : "")] as const);
  const mayReplace = () => !chosen.isChanged || confirm("Lose your corrections to the reading?");
  const isNamed = /^[\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,99}$/u.test(form?.name.trim() ?? "");
  return (
    <>
      <Choice label="Mapping" value={chosen.name} options={options} onChange={(name) => attempt(async () => (mayReplace() ? choose(await fetched(name)) : onChoose({ ...chosen })))} />
      <Button class="small" disabled={!spelled} onClick={() => setForm({ name: chosen.name })}>Save the mapping</Button>
      {chosen.isChanged && <Button class="link" onClick={async () => choose(await fetched(chosen.name))}>Undo the corrections</Button>}
      {chosen.name && !chosen.isChanged && <Button class="link quiet" onClick={discard}>Delete it</Button>}
      {form && spelled && (
        <Dialog title="Save the mapping" onClose={() => setForm(undefined)}>
          <p class="quiet">The next export of this sort is then read in the same way. A name may hold letters, digits, spaces and . _ -</p>
          <Field label="Name" value={form.name} size={30} onChange={(name) => setForm({ name })} />
          <div class="row">
            <Button class="primary" disabled={!isNamed} onClick={() => save(form.name.trim(), spelled)}>Save</Button>
            <Button onClick={() => setForm(undefined)}>Cancel</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
