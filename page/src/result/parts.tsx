// Small pieces that several views of a result share.

import { shown } from "../shell/format";
import type { Link, Screen } from "./types";

export function LinkTo({ link, screen }: { link: Link; screen: Screen }) {
  return link.part === null ? <>{link.label}</> : <a href={screen.href(link)}>{link.label}</a>;
}

export const withUnit = (amount: number, unit: string | null) => (unit ? `${shown(amount)} ${unit}` : shown(amount));

export const roughly = (value: number) => (Math.abs(value) >= 100 ? Math.round(value) : value);
