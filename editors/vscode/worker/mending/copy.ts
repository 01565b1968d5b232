import { Vector3 } from "three";
import type { Scene } from "../../src/preview/messages";
import { idsIn, numbersIn, type Records, type StepRecord } from "../records";

/** The text of each attribute, by its name. */
export type Attributes = Record<string, string | undefined>;

/** The records that web-ifc is given. They start as the model's own, which stay as they are. */
export class Copy {
  readonly records: Records;
  private readonly taken = new Set<number>();
  private lastId = 0;

  constructor(
    private readonly originals: Records,
    private readonly layouts: Scene["layouts"],
  ) {
    this.records = new Map(originals);
    for (const record of originals.values()) {
      // A new record must not become the target of a reference to nothing.
      for (const id of record.references.filter((it) => !originals.has(it))) {
        this.taken.add(id);
      }
    }
  }

  /** Those that the model gives the record, whatever has been mended since. */
  attributes(record: StepRecord | undefined): Attributes {
    const original = record && this.originals.get(record.id);
    const names = original && this.layouts[original.entity];
    return Object.fromEntries((names ?? []).map((name, index) => [name, original?.values[index]]));
  }

  /** The attributes of what an attribute refers to. */
  within(attribute: string | undefined): Attributes {
    return this.attributes(this.target(attribute));
  }

  /** What an attribute refers to. */
  target(attribute: string | undefined): StepRecord | undefined {
    return this.targets(attribute)[0];
  }

  targets(attribute: string | undefined): StepRecord[] {
    return idsIn(attribute).flatMap((id) => this.records.get(id) ?? []);
  }

  /** The point or direction that an attribute refers to. In 2D, Z is 0. */
  vector(attribute: string | undefined): Vector3 | undefined {
    const { Coordinates, DirectionRatios } = this.within(attribute);
    const [x, y, z = 0] = numbersIn(Coordinates ?? DirectionRatios);
    return x === undefined || y === undefined ? undefined : new Vector3(x, y, z);
  }

  replace(id: number, entity: string, values: (string | undefined)[]): void {
    const references = values.flatMap((value) => (value?.startsWith("'") ? [] : idsIn(value)));
    this.records.set(id, { id, entity, values: values.map((value) => value ?? "$"), references });
  }

  /** Gives some attributes of a record other values. */
  change(record: StepRecord, changes: Attributes): void {
    this.replace(record.id, record.entity, Object.values({ ...this.attributes(record), ...changes }));
  }

  /** Gives the reference to the new record. */
  add(entity: string, values: (string | undefined)[]): string {
    do {
      this.lastId += 1;
    } while (this.originals.has(this.lastId) || this.taken.has(this.lastId));
    this.replace(this.lastId, entity, values);
    return `#${this.lastId}`;
  }

  point(coordinates: Iterable<number>): string {
    return this.add("IFCCARTESIANPOINT", [reals(coordinates)]);
  }

  direction(ratios: Iterable<number>): string {
    return this.add("IFCDIRECTION", [reals(ratios)]);
  }
}

export function list(members: string[]): string {
  return `(${members.join(",")})`;
}

export function reals(numbers: Iterable<number>): string {
  return list(Array.from(numbers, (number) => number.toExponential(16).toUpperCase()));
}

export function isSet(attribute: string | undefined): attribute is string {
  return attribute !== undefined && attribute !== "$" && attribute !== "*";
}
