import type { ResultContext } from "../plan/context";
import { Indicators } from "../ui/figures";

export function ResultScreen({ job }: ResultContext) {
  return <Indicators list={[{ name: "Objective", value: job.objective }]} />;
}
