// The first view: the stored plans, and the ways to start another.

import { useState } from "preact/hooks";
import { download, get, kinds } from "../api/http";
import type { Json, Kind } from "../api/types";
import { openFiles } from "../exports/PlanFiles";
import { words } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { address } from "../shell/router";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { DropZone, PLAN_FILES } from "../ui/DropZone";
import { storeNew } from "../plan/actions";
import { PlanList } from "./PlanList";

export function Home() {
  const known = useLoad("kinds", kinds);
  return (
    <Await loaded={known}>
      {(all) => (
        <div class="home">
          <PlanList kinds={all} />
          <section aria-label="Start a plan">
            <DropZone label="Choose files" accept={PLAN_FILES} onFiles={(files) => openFiles(files, storeNew, address(["import"]))}>
              <h2>Drop a workbook or an ERP's files here</h2>
              <p class="quiet">xlsx, xls, ods, CSV files or a zip of them, or JSON</p>
            </DropZone>
            <Examples kinds={all} />
          </section>
        </div>
      )}
    </Await>
  );
}

function Examples({ kinds: all }: { kinds: Kind[] }) {
  const [isChoosing, setChoosing] = useState(false);
  const example = (name: string) => (
    <span>
      <Button class="link" onClick={async () => storeNew(await get<Json>(`examples/${name}`))}>{words(name)}</Button>{" "}
      <Button class="link quiet" aria-label={`${words(name)} as xlsx`} onClick={() => download(`examples/${name}?format=xlsx`)}>(xlsx)</Button>
    </span>
  );
  return (
    <div class="card">
      <header class="row spread"><h2>Or open an example</h2><Button onClick={() => setChoosing(true)}>Start an empty plan</Button></header>
      <dl class="examples">
        {all.map((kind) => <><dt title={kind.description}>{words(kind.name)}</dt><dd class="row">{kind.examples.map(example)}</dd></>)}
      </dl>
      <p class="quiet">Each one's workbook is a template for your own figures.</p>
      {isChoosing && (
        <Dialog title="What do you want to plan?" onClose={() => setChoosing(false)}>
          {all.map((kind) => <p><a href={address(["new", kind.name])}>{words(kind.name)}</a><br /><span class="quiet">{kind.description}</span></p>)}
          <div><Button onClick={() => setChoosing(false)}>Cancel</Button></div>
        </Dialog>
      )}
    </div>
  );
}
