// Arranges the answer to `ifcls/changes` as a tree, and as colours for the preview.

import type { Marked } from "../preview/messages";
import type { Change } from "../protocol";
import { MOST_ROWS_OPEN, type Entry } from "./entry";

const KINDS = [
  { kind: "added", title: "Added", icon: "diff-added", colour: "charts.green" },
  { kind: "changed", title: "Changed", icon: "diff-modified", colour: "charts.yellow" },
  { kind: "removed", title: "Removed", icon: "diff-removed", colour: "charts.purple" },
] as const;

/** Of each kind. */
const MOST_ROWS = 5000;

/** `oldVersion` is the address of the text that has the removed records. */
export function groups(changes: Change[], oldVersion: string | undefined): Entry[] {
  const startsOpen = changes.length <= MOST_ROWS_OPEN;
  const all = KINDS.map(({ kind, title, icon, colour }): Entry => {
    const ofKind = changes.filter((change) => change.change === kind);
    const children = ofKind.slice(0, MOST_ROWS).map((change, index): Entry => {
      const record = (kind === "removed" ? change.old_id : change.new_id) ?? undefined;
      const place = { record, recordIn: kind === "removed" ? oldVersion : undefined };
      const key = `${kind}/${index}/${change.title}`;
      const lines = change.lines.map((label, line) => ({ key: `${key}/${line}`, label, description: "", ...place, startsOpen, children: [] }));
      const description = record === undefined ? change.entity : `#${record} ${change.entity}`;
      const tooltip = [change.title, change.global_id, ...change.lines].filter(Boolean).join("\n");
      return { key, label: change.title, description, tooltip, icon, colour, ...place, startsOpen, children: lines };
    });
    const cut = ofKind.length > MOST_ROWS ? `, of which the first ${MOST_ROWS.toLocaleString()} are listed` : "";
    return { key: kind, label: title, description: `${ofKind.length.toLocaleString()}${cut}`, startsOpen: true, children };
  });
  return all.filter((group) => group.children.length > 0);
}

export function colours(changes: Change[]): Pick<Marked, "added" | "changed"> {
  // A storey's colour goes to all that is in it, which is right only if it has moved.
  const isSeen = (change: Change): boolean =>
    change.entity !== "IfcBuildingStorey" || (change.change === "changed" && change.fields.some(({ field }) => field === "placement"));
  const ids = (kind: Change["change"]): number[] =>
    changes.filter((change) => change.change === kind && isSeen(change)).flatMap((change) => change.new_id ?? []);
  return { added: ids("added"), changed: ids("changed") };
}
