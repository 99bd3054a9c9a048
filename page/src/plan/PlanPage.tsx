import { get, kinds } from "../api/http";
import type { Job, Listing, StoredPlan } from "../api/types";
import { ResultScreen } from "../result/ResultScreen";
import { nameOf } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { useRoute } from "../shell/router";

export function PlanPage({ id }: { id: string }) {
  const jobId = useRoute().parts[3];
  const loaded = useLoad(id, () => Promise.all([get<StoredPlan>(`plans/${id}`), kinds(), get<Listing<Job>>(`jobs?plan_id=${id}`)]));
  return (
    <Await loaded={loaded}>
      {([stored, known, { items: jobs }]) => {
        const [kind, job] = [known.find(({ name }) => name === stored.kind), jobs.find((each) => !jobId || each.id === jobId)];
        return (
          <>
            <h1>{nameOf(stored)}</h1>
            {kind && job && <ResultScreen key={job.id} {...{ stored, kind, jobs, job }} solveOptions={() => ({ time_limit: 3 })} reload={loaded.reload} />}
          </>
        );
      }}
    </Await>
  );
}
