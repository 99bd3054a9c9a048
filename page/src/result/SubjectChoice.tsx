// Which item, line or other subject a tab shows.

import { useState } from "preact/hooks";
import { setQuery } from "../shell/router";
import { withShortDays } from "../shell/sentences";
import { Button, Choice } from "../ui/controls";
import type { Screen } from "./types";

const MOST_WITHOUT_SEARCH = 15;

export function SubjectChoice({ screen: { view, query } }: { screen: Screen }) {
  const { subjects, part } = view;
  const [search, setSearch] = useState("");
  if (subjects.length < 2) return null;
  const label = view.subject_name || "Show";
  const current = subjects.find(({ id }) => id === query.get("subject"))?.id ?? view.subject;
  const matching = (text: string) => subjects.filter(({ name }) => name.toLowerCase().includes(text.trim().toLowerCase()));
  const found = matching(search);
  const listed = found.some(({ id }) => id === current) ? found : [...subjects.filter(({ id }) => id === current), ...found];
  const place = listed.findIndex(({ id }) => id === current);
  const choose = (id: string | undefined, push = true) => setQuery({ part, subject: id, slot: null }, { push });
  function onSearch(text: string) {
    const now = matching(text);
    setSearch(text);
    if (now[0] && !now.some(({ id }) => id === current)) choose(now[0].id, false);
  }
  return (
    <div class="row subjects no-print">
      <Choice label={label} value={current ?? ""} options={listed.map(({ id, name }) => [id, withShortDays(name)])} onChange={choose} />
      <Button aria-label="Previous" disabled={place <= 0} onClick={() => choose(listed[place - 1]?.id)}>‹</Button>
      <Button aria-label="Next" disabled={place >= listed.length - 1} onClick={() => choose(listed[place + 1]?.id)}>›</Button>
      {subjects.length > MOST_WITHOUT_SEARCH && <input type="search" placeholder="Find" aria-label={`Find in the list ${label}`} value={search} onInput={(event) => onSearch(event.currentTarget.value)} />}
      {!found.length && <span class="quiet" role="status">Nothing matches.</span>}
    </div>
  );
}
