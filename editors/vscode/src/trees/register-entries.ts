// Arranges the rows of a register as a tree.

import { MOST_ROWS_OPEN, type Entry } from "./entry";

export const REGISTERS = [
  { name: "documents", title: "Documents", icon: "note" },
  { name: "libraries", title: "Libraries", icon: "library" },
  { name: "classifications", title: "Classifications", icon: "tag" },
] as const;

type Register = (typeof REGISTERS)[number];

const FIELDS = {
  identification: "Identification",
  name: "Name",
  revision: "Revision",
  status: "Status",
  created: "Created",
  revised: "Revised",
  valid_from: "Valid from",
  valid_until: "Valid until",
  location: "Location",
} as const;

interface Mention {
  id: number;
  entity: string;
  name: string | null;
}

export interface Row extends Record<keyof typeof FIELDS, string | null> {
  id: number;
  entity: string;
  parent: Mention | null;
  attached_to: Mention[];
}

export function group(register: Register, allRows: Row[], file: string): Entry {
  const rows = new Map<number, Row>();
  for (const row of allRows) {
    // Of two records with one id, the first is the one that a click leads to.
    if (!rows.has(row.id)) {
      rows.set(row.id, row);
    }
  }
  const startsOpen = rows.size <= MOST_ROWS_OPEN;
  const top: Entry = { key: register.name, label: register.title, description: `${rows.size} in ${file}`, startsOpen: true, children: [] };
  const entries = new Map([...rows].map(([id, row]) => [id, entry(register, row, startsOpen)]));
  const parents = parentsWithoutCircles(rows);
  for (const [id, child] of entries) {
    const parent = parents.get(id);
    const above = parent === undefined ? undefined : entries.get(parent);
    (above ?? top).children.push(child);
  }
  return top;
}

/** In a circle of parents, one row loses its own, or none of them would be seen. */
function parentsWithoutCircles(rows: Map<number, Row>): Map<number, number> {
  const parents = new Map<number, number>();
  const seen = new Set<number>();
  for (const start of rows.values()) {
    const path = new Set<number>();
    for (let row: Row | undefined = start; row?.parent && !seen.has(row.id); row = rows.get(row.parent.id)) {
      seen.add(row.id);
      path.add(row.id);
      if (!path.has(row.parent.id)) {
        parents.set(row.id, row.parent.id);
      }
    }
  }
  return parents;
}

function entry(register: Register, row: Row, startsOpen: boolean): Entry {
  const key = `${register.name}/${row.id}`;
  const facts = [row.revision && `Rev. ${row.revision}`, row.status, row.revised ?? row.created, row.location];
  const lines = [`#${row.id} ${row.entity}`];
  for (const [field, heading] of Object.entries(FIELDS)) {
    const value = row[field as keyof typeof FIELDS];
    if (value) {
      lines.push(`${heading}: ${value}`);
    }
  }
  return {
    key,
    label: [row.identification, row.name].filter(Boolean).join(" ") || `#${row.id} ${row.entity}`,
    description: facts.filter(Boolean).join(" · "),
    tooltip: lines.join("\n"),
    icon: register.icon,
    record: row.id,
    startsOpen,
    children: row.attached_to.length > 0 ? [attachments(key, row.attached_to)] : [],
  };
}

function attachments(key: string, targets: Mention[]): Entry {
  const children = targets.map((target) => ({
    key: `${key}/attached/${target.id}`,
    label: target.name || target.entity,
    description: `#${target.id} ${target.entity}`,
    icon: "symbol-field",
    record: target.id,
    startsOpen: false,
    children: [],
  }));
  return { key: `${key}/attached`, label: "Attached to", description: String(targets.length), icon: "link", startsOpen: false, children };
}
