import { get } from "../api/http";
import type { Listing, PlanSummary } from "../api/types";
import { nameOf } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { planAddress } from "../shell/router";

export function Home() {
  const plans = useLoad("plans", () => get<Listing<PlanSummary>>("plans"));
  return (
    <>
      <h1>Plans</h1>
      <Await loaded={plans}>{({ items }) => items.map((plan) => <p><a href={planAddress(plan.id)}>{nameOf(plan)}</a></p>)}</Await>
    </>
  );
}
