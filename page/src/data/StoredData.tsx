// The data of a stored plan. A save adds a revision, and never overwrites one that the user has not seen.

import { useEffect, useRef, useState } from "preact/hooks";
import { get, isRefusal, post, put } from "../api/http";
import type { Json, PlanReceipt, PlanSummary, StoredPlan } from "../api/types";
import { copyOf, startJob } from "../plan/actions";
import type { PlanContext } from "../plan/context";
import { differences, merged } from "../revisions/differences";
import { DifferenceList } from "../revisions/DifferenceList";
import { counted, when } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { go, jobAddress, planAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { laidOut, type Sheet } from "./book";
import type { Draft } from "./draft";
import { Editor } from "./Editor";

type Laid = Awaited<ReturnType<typeof laidOut>>;

export function StoredData({ context }: { context: PlanContext }) {
  const { stored, reload } = context;
  const first = useLoad(stored.id, () => laidOut(stored));
  /** The revision that the edits build on, with any edits that were carried over to it. */
  const [later, setLater] = useState<{ base: Laid; carried?: Sheet[]; remark?: string }>();
  const [clash, setClash] = useState<{ theirs: Laid; mine: Sheet[]; plan: Json }>();
  const draft = useRef<Draft>(null);
  const base = later?.base ?? first.value;
  const isBehind = base !== undefined && base.stored.revision < stored.revision && !later?.carried;
  useEffect(() => {
    let isWanted = isBehind && !draft.current?.isChanged;
    // If this fails the older revision stays, and saving it is refused as any other overtaken save is.
    if (isWanted) laidOut(stored).then((next) => isWanted && !draft.current?.isChanged && setLater({ base: next }), () => undefined);
    return () => void (isWanted = false);
  }, [isBehind, stored]);
  if (!base) return <Await loaded={first}>{() => null}</Await>;

  /** Undefined if someone else has saved first. */
  async function save(plan: Json, mine: Sheet[]): Promise<PlanReceipt | undefined> {
    try {
      return await put<PlanReceipt>(`plans/${stored.id}`, plan, { revision: base?.stored.revision });
    } catch (error) {
      if (!isRefusal(error, 412)) throw error;
      setClash({ theirs: await laidOut(await get<StoredPlan>(`plans/${stored.id}`)), mine, plan });
      return undefined;
    }
  }
  async function saveAndStay(plan: Json, mine: Sheet[]) {
    const receipt = await save(plan, mine);
    if (!receipt) return;
    const [next, now] = [await laidOut({ ...receipt, plan }), draft.current?.present() ?? mine];
    // What was typed while the save was under way is still to be saved.
    setLater({ base: next, remark: `Saved as revision ${receipt.revision}.`, carried: now === mine ? undefined : now });
    reload();
  }
  async function saveAndSolve(plan: Json, mine: Sheet[]) {
    const receipt = await save(plan, mine);
    if (!receipt) return;
    const job = await startJob(context).catch(async (error: unknown) => {
      setLater({ base: await laidOut({ ...receipt, plan }), remark: `Saved as revision ${receipt.revision}.` });
      reload();
      throw error;
    });
    go(jobAddress(job), { saved: true });
  }
  function settle(next: NonNullable<typeof later>) {
    setClash(undefined);
    setLater(next);
    reload();
  }
  function tools(now: Draft) {
    draft.current = now;
    const isChanged = now.isChanged || later?.carried;
    return (
      <>
        {isChanged && <Button onClick={() => confirm("Lose the changes that are not saved?") && base && (later?.carried ? settle({ base }) : now.change(undefined, () => base.sheets, true))}>Discard</Button>}
        {later?.remark && !now.isChanged && <span role="status">{later.remark}</span>}
      </>
    );
  }
  return (
    <>
      <Editor
        key={`${base.stored.revision} ${Boolean(later?.carried)}`}
        sheets={later?.carried ?? base.sheets}
        checked={later?.carried ? undefined : base.checked}
        isUnsaved={Boolean(later?.carried)}
        within={planAddress(stored.id, "data")}
        saves={[{ label: "Save", run: saveAndStay }, { label: "Save and solve", run: saveAndSolve }]}
        tools={tools}
      />
      {clash && <Clash base={base} {...clash} onSettle={settle} onClose={() => setClash(undefined)} />}
    </>
  );
}

interface ClashProps {
  base: Laid;
  theirs: Laid;
  mine: Sheet[];
  plan: Json;
  onSettle: (next: { base: Laid; carried?: Sheet[]; remark?: string }) => void;
  onClose: () => void;
}

function Clash({ base, theirs, mine, plan, onSettle, onClose }: ClashProps) {
  const { revision, updated_at: time } = theirs.stored;
  const [{ sheets, overwritten }] = useState(() => merged(base.sheets, mine, theirs.sheets, base.guides));
  const [changes] = useState(() => differences(base.sheets, theirs.sheets, base.guides));
  const remark = `Your changes now stand on revision ${revision}. Look them over, then save.`;
  const saveCopy = async () => go(planAddress((await post<PlanSummary>("plans", copyOf(plan))).id), { saved: true });
  return (
    <Dialog title="Someone else has changed this plan" wide onClose={onClose}>
      <p>Revision {revision} was saved on {when(time)}, while you were editing. Nothing of yours is saved or lost yet. These are their changes:</p>
      <DifferenceList label="Their changes" list={changes} headers={["Before", "Theirs"]} />
      {overwritten.length ? (
        <>
          <p class="notice warning">You have both changed the same thing in {counted(overwritten.length, "place")}. If you combine the changes, yours count there:</p>
          <DifferenceList label="Changed by both" list={overwritten} headers={["Theirs", "Yours"]} />
        </>
      ) : <p>None of your changes touches theirs.</p>}
      <div class="row">
        <Button class="primary" onClick={() => onSettle({ base: theirs, carried: sheets, remark })}>Combine the changes</Button>
        <Button onClick={saveCopy}>Save mine as a new plan</Button>
        <Button onClick={() => confirm("Lose your changes?") && onSettle({ base: theirs })}>Give up mine</Button>
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}
