// The frame round every view: the top bar, the latest failure, and the view that the address names.

import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { apiKey, signOut } from "../api/key";
import { Home } from "../home/Home";
import { NewFromFiles, NewPlan } from "../home/NewPlan";
import { PlanPage } from "../plan/PlanPage";
import { Failed, LatestFailure } from "../ui/faults";
import { faultsOf } from "./errors";
import { FormatChoice } from "./FormatChoice";
import { mayDiscard, useRoute } from "./router";
import { useShared } from "./shared";
import { SignIn } from "./SignIn";

export function App() {
  const [section, id] = useRoute().parts;
  const hasKey = useShared(apiKey) !== null;
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [section, id]);
  return (
    <>
      <header class="top">
        <a class="brand" href="#/"><img src="page/icon.svg" alt="" width="22" height="22" />Planwell</a>
        <nav aria-label="Site">
          <a href="#/">Plans</a>
          <a href="docs" target="_blank">API</a>
          <FormatChoice />
          {hasKey && <button type="button" class="link" onClick={() => mayDiscard("Sign out") && signOut()}>Sign out</button>}
        </nav>
      </header>
      <div id="alert"><LatestFailure /></div>
      <main ref={main} tabIndex={-1}>
        <View key={`${section}/${id}`} section={section} id={id} />
      </main>
      <SignIn />
    </>
  );
}

function View({ section, id }: { section?: string; id?: string }) {
  const [crash, retry] = useErrorBoundary((error) => console.error(error)) as [unknown, () => void];
  if (crash) return <Failed faults={[{ message: `This view could not be shown: ${faultsOf(crash)[0]?.message}` }]} action="Try again" onAction={retry} />;
  if (section === "plans" && id) return <PlanPage id={id} />;
  if (section === "new" && id) return <NewPlan kind={id} />;
  return section === "import" ? <NewFromFiles /> : <Home />;
}
