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
  superseded_by: Mention[];
  files: { path: string; exists: boolean | null }[];
}

export function group(register: Register, allRows: Row[], file: string): Entry {
  const rows = new Map<number, Row>();
  for (const row of allRows) {
    // Of two records with one id, the first is the one that a click leads to.
    if (!rows.has(row.id)) {
      rows.set(row.id, row);
    }
  }
  for (const row of [...rows.values()].filter((it) => standsForItsDocument(it, rows))) {
    rows.delete(row.id);
  }
  const startsOpen = rows.size <= MOST_ROWS_OPEN;
  const count = [...rows.values()].filter((row) => row.entity !== "IfcDocumentReference" || !row.parent).length;
  const top: Entry = { key: register.name, label: register.title, description: `${count} in ${file}`, startsOpen: true, children: [] };
  const entries = new Map([...rows].map(([id, row]) => [id, entry(register, row, startsOpen)]));
  const parents = parentsWithoutCircles(rows);
  for (const [id, child] of entries) {
    const parent = parents.get(id);
    const above = parent === undefined ? undefined : entries.get(parent);
    (above ?? top).children.push(child);
  }
  return top;
}

/** The row of the document shows all that such a reference has. */
function standsForItsDocument(row: Row, rows: Map<number, Row>): boolean {
  const document = row.parent && rows.get(row.parent.id);
  return row.entity === "IfcDocumentReference" && document?.identification === row.identification;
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
  const successors = row.superseded_by.map((successor) => successor.name ?? `#${successor.id}`).join(", ");
  const missing = row.files.filter((file) => file.exists === false).map((file) => file.path).join(", ");
  const states = [successors && `superseded by ${successors}`, missing && `missing: ${missing}`];
  const location = missing ? null : row.location;
  const facts = [row.revision && `Rev. ${row.revision}`, row.status, ...states, row.revised ?? row.created, location];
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
    ...appearance(register, missing !== "", successors !== ""),
    record: row.id,
    startsOpen,
    children: row.attached_to.length > 0 ? [attachments(key, row.attached_to)] : [],
  };
}

function appearance(register: Register, lacksFile: boolean, isSuperseded: boolean): Pick<Entry, "icon" | "colour"> {
  if (lacksFile) {
    return { icon: "warning", colour: "list.warningForeground" };
  }
  return isSuperseded ? { icon: "history", colour: "disabledForeground" } : { icon: register.icon };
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
