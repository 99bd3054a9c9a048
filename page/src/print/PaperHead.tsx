import { hasAnySolution } from "../plan/actions";
import type { Screen } from "../result/types";
import { counted, nameOf, when } from "../shell/format";

/** Paper outlives the screen, so it says which result it is from, and any reason to doubt it. */
export function PaperHead({ title, subject, screen: { job, jobs, stored, view, changes } }: { title: string; subject: string; screen: Screen }) {
  const doubts = [
    changes.length > 0 && "It includes changes that are not saved.",
    view.violation_count > 0 && `It has ${counted(view.violation_count, "broken rule")}.`,
    job.revision < stored.revision && "The plan’s data have changed since.",
    jobs.some((each) => each.id > job.id && hasAnySolution(each)) && "There is a later result.",
  ].filter(Boolean);
  return (
    <header class="paper-head">
      <div class="row spread"><h2>{title}</h2>{subject !== title && <strong>{subject}</strong>}</div>
      <p class="quiet">
        {nameOf(stored)}, revision {job.revision}, solved {when(job.finished_at ?? job.created_at)}. <strong class="doubts">{doubts.join(" ")}</strong>
      </p>
    </header>
  );
}
