// A plan that is not stored yet.

import type { Json } from "../api/types";
import { emptyBook } from "../data/book";
import { Editor } from "../data/Editor";
import { guidesOf } from "../data/guides";
import { PlanFiles } from "../exports/PlanFiles";
import { storeNew } from "../plan/actions";
import { words } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { address, useTitle } from "../shell/router";

const save = (plan: Json | FormData) => storeNew(plan, true);

export function NewPlan({ kind }: { kind: string }) {
  const loaded = useLoad(kind, () => guidesOf(kind).then((guides) => ({ guides, sheets: emptyBook(kind, guides) })));
  useTitle("A new plan");
  return (
    <>
      <h1>A new plan: {words(kind).toLowerCase()}</h1>
      <p class="quiet">Type or paste into the sheets. The list of errors says what is still missing.</p>
      <Await loaded={loaded}>{(empty) => <Editor {...empty} within={address(["new", kind])} saves={[{ label: "Save the plan", run: save }]} />}</Await>
    </>
  );
}

export function NewFromFiles() {
  useTitle("A new plan");
  return (
    <>
      <h1>A new plan from files</h1>
      <PlanFiles within={address(["import"])} label="Save the plan" save={save} />
    </>
  );
}
