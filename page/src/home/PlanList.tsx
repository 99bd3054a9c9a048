import { get, isActive } from "../api/http";
import type { Job, Kind, Listing, PlanSummary } from "../api/types";
import { deletePlan, outcomeOf } from "../plan/actions";
import { nameOf, when, words } from "../shell/format";
import { useLoad, useSettled } from "../shell/loading";
import { jobAddress, planAddress, setQuery, useRoute } from "../shell/router";
import { Button, Choice } from "../ui/controls";
import { Paged } from "../ui/Paged";
import { PlainTable } from "../ui/PlainTable";

export function PlanList({ kinds }: { kinds: Kind[] }) {
  const { query } = useRoute();
  const [typed, kind] = [query.get("search") ?? "", query.get("kind") ?? ""];
  const search = useSettled(typed.trim(), 200);
  const row = (plan: PlanSummary, reload: () => void) => [
    <span class="plan-name"><a href={planAddress(plan.id)}>{nameOf(plan)}</a><small class="quiet">{words(plan.kind)}, revision {plan.revision}</small></span>,
    when(plan.updated_at),
    <LatestJob key={plan.id} plan={plan} />,
    <Button class="link quiet" aria-label={`Delete ${nameOf(plan)}`} onClick={async () => (await deletePlan(plan)) && reload()}>Delete</Button>,
  ];
  return (
    <section class="card plans">
      <header class="row spread">
        <h1>Plans</h1>
        <div class="row">
          <input type="search" placeholder="Search by name" aria-label="Search plans" maxLength={200} value={typed} onInput={(event) => setQuery({ search: event.currentTarget.value })} />
          <Choice bare label="Kind" value={kind} onChange={(name) => setQuery({ kind: name })} options={[["", "All kinds"], ...kinds.map(({ name }) => [name, words(name)] as const)]} />
        </div>
      </header>
      <Paged<PlanSummary> path="plans" filters={{ search, kind }} empty={search || kind ? "No plan matches." : "No plans yet. Drop a workbook, open an example or start an empty plan."}>
        {(plans, reload) => <PlainTable label="Plans" columns={["Name", "Changed", "Latest job", ""]} rows={plans.map((plan) => row(plan, reload))} />}
      </Paged>
    </section>
  );
}

function LatestJob({ plan }: { plan: PlanSummary }) {
  const { value } = useLoad(plan.id, (signal) => get<Listing<Job>>(`jobs?plan_id=${plan.id}&limit=1`, { signal }));
  const job = value?.items[0];
  if (!job) return <span class="quiet">{value && "Not solved"}</span>;
  return <a href={jobAddress(job)}>{job.revision < plan.revision && !isActive(job) ? "Older than the data" : outcomeOf(job)}</a>;
}
