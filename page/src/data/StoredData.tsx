// The data of a stored plan. A save adds a revision, and never overwrites one that the user has not seen.

import { useEffect, useRef, useState } from "preact/hooks";
import { get, isRefusal, put } from "../api/http";
import type { Json, PlanReceipt, StoredPlan } from "../api/types";
import { copyOf, startJob, storeNew } from "../plan/actions";
import type { PlanContext } from "../plan/context";
import { differences, merged } from "../revisions/differences";
import { DifferenceList } from "../revisions/DifferenceList";
import { showError } from "../shell/errors";
import { counted, when } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { go, jobAddress, planAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { laidOut, type Sheet } from "./book";
import type { Draft } from "./draft";
import { Editor } from "./Editor";

type Laid = Awaited<ReturnType<typeof laidOut>>;

interface Start {
  /** The revision that the edits build on. */
  base: Laid;
  /** Edits that were carried over to it from an earlier one. */
  carried?: Sheet[];
  remark?: string;
}

export function StoredData({ context }: { context: PlanContext }) {
  const loaded = useLoad(context.stored.id, () => laidOut(context.stored));
  return <Await loaded={loaded}>{(first) => <Editing context={context} first={first} />}</Await>;
}

function Editing({ context, first }: { context: PlanContext; first: Laid }) {
  const { stored, reload } = context;
  // Each of somebody else's revisions starts a new `round` of the editor, so that no undoing takes their changes back.
  const [{ base, carried, remark, round }, setStart] = useState<Start & { round: number }>({ base: first, round: 0 });
  const [clash, setClash] = useState<{ theirs: Laid; mine: Laid }>();
  const draft = useRef<Draft>(null);
  const isBehind = base.stored.revision < stored.revision;
  useEffect(() => {
    let isWanted = isBehind && !carried;
    const follow = (next: Laid) => isWanted && !draft.current?.isChanged && setStart((now) => ({ base: next, round: now.round + 1 }));
    if (isWanted) laidOut(stored).then(follow, showError);
    return () => void (isWanted = false);
  }, [isBehind, carried, stored]);

  /** False if someone else has saved first. */
  async function save(plan: Json, sent: Sheet[]): Promise<boolean> {
    const mine = await laidOut({ ...base.stored, plan });
    try {
      const receipt = await put<PlanReceipt>(`plans/${stored.id}`, plan, { revision: base.stored.revision });
      // What was typed while the save was under way stays, and is still to be saved.
      if (draft.current?.present() === sent) draft.current.change(undefined, () => mine.sheets, true);
      setStart({ base: { ...mine, stored: { ...receipt, plan } }, remark: `Saved as revision ${receipt.revision}.`, round });
      reload();
      return true;
    } catch (error) {
      if (!isRefusal(error, 412)) throw error;
      setClash({ theirs: await laidOut(await get<StoredPlan>(`plans/${stored.id}`)), mine });
      return false;
    }
  }
  async function saveAndSolve(plan: Json, sent: Sheet[]) {
    if (await save(plan, sent)) go(jobAddress(await startJob(context)));
  }
  function restart(next: Start) {
    setClash(undefined);
    setStart({ ...next, round: round + 1 });
    reload();
  }
  function tools(now: Draft) {
    draft.current = now;
    const isChanged = now.isChanged || carried;
    return (
      <>
        {isChanged && <Button onClick={() => confirm("Lose the changes that are not saved?") && restart({ base })}>Discard</Button>}
        {!now.isChanged && remark && <span role="status">{remark}</span>}
        {isChanged && isBehind && <span>You are editing revision {base.stored.revision}. Saving shows what has changed since.</span>}
      </>
    );
  }
  return (
    <>
      <Editor
        key={round}
        sheets={carried ?? base.sheets}
        guides={base.guides}
        isUnsaved={Boolean(carried)}
        within={planAddress(stored.id, "data")}
        saves={[{ label: "Save", run: save }, { label: "Save and solve", run: saveAndSolve }]}
        tools={tools}
      />
      {clash && <Clash base={base} {...clash} onSettle={restart} onClose={() => setClash(undefined)} />}
    </>
  );
}

interface ClashProps {
  base: Laid;
  theirs: Laid;
  mine: Laid;
  onSettle: (next: Start) => void;
  onClose: () => void;
}

function Clash({ base, theirs, mine, onSettle, onClose }: ClashProps) {
  const { revision, updated_at: time } = theirs.stored;
  const [{ sheets, overwritten }] = useState(() => merged(base.sheets, mine.sheets, theirs.sheets, base.guides));
  const [changes] = useState(() => differences(base.sheets, theirs.sheets, base.guides));
  const remark = `Your changes now stand on revision ${revision}. Look them over, then save.`;
  return (
    <Dialog title="Someone else has changed this plan" wide onClose={onClose}>
      <p>Revision {revision} was saved on {when(time)}, while you were editing. Nothing of yours is saved or lost yet. These are their changes:</p>
      <DifferenceList label="Their changes" list={changes} headers={["Before", "Theirs"]} />
      {overwritten.length ? (
        <>
          <p class="notice warning">Your changes and theirs clash in {counted(overwritten.length, "place")}. If you combine them, yours count there.</p>
          <DifferenceList label="Changed by both" list={overwritten} headers={["Theirs", "Yours"]} />
        </>
      ) : <p>None of your changes touches theirs.</p>}
      <div class="row">
        <Button class="primary" onClick={() => onSettle({ base: theirs, carried: sheets, remark })}>Combine the changes</Button>
        <Button onClick={() => storeNew(copyOf(mine.stored.plan))}>Save mine as a new plan</Button>
        <Button onClick={() => confirm("Lose your changes?") && onSettle({ base: theirs })}>Give up mine</Button>
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}
