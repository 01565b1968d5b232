// The records that the server has read, and the text that web-ifc gets of them.

import type { Scene } from "../src/preview/messages";

export interface StepRecord {
  id: number;
  /** In upper case. */
  entity: string;
  /** The text of each attribute, without spaces and comments. */
  values: string[];
  references: number[];
}

export type Records = Map<number, StepRecord>;

export function recordsOf(scene: Scene): Records {
  const records: Records = new Map();
  for (const line of scene.records.split("\n").slice(0, -1)) {
    const [id, entity, values, references] = JSON.parse(line) as [number, string, string[], number[]];
    records.set(id, { id, entity, values, references });
  }
  return records;
}

export function idsIn(attribute: string | undefined): number[] {
  return Array.from((attribute ?? "").matchAll(/#(\d+)/g), (match) => Number(match[1]));
}

export function numbersIn(attribute: string | undefined): number[] {
  return Array.from((attribute ?? "").matchAll(/[-+]?\d+\.?\d*(?:E[-+]?\d+)?/gi), (match) => Number(match[0]));
}

/** A file of just these records. */
export function write(schema: string, records: Iterable<StepRecord>): string {
  const lines = ["ISO-10303-21;", "HEADER;", `FILE_SCHEMA(('${schema}'));`, "ENDSEC;", "DATA;"];
  for (const { id, entity, values } of records) {
    lines.push(`#${id}=${entity}(${values.join(",")});`);
  }
  lines.push("ENDSEC;", "END-ISO-10303-21;");
  return lines.join("\n");
}
