import { Vector3 } from "three";
import { attributes, idsIn, numbersIn, type Records, type StepRecord } from "../records";

/** The records that web-ifc is given. They start as the model's own, which stay as they are. */
export class Copy {
  readonly records: Records = new Map();
  private readonly taken = new Set<number>();
  private lastId = 0;

  constructor(
    private readonly originals: Records,
    leftOut: Set<number>,
  ) {
    for (const record of originals.values()) {
      if (!leftOut.has(record.id)) {
        this.records.set(record.id, record);
      }
      // A new record must not become the target of a reference to nothing.
      for (const id of record.references.filter((it) => !originals.has(it))) {
        this.taken.add(id);
      }
    }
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
    const record = this.target(attribute);
    if (record?.entity !== "IFCCARTESIANPOINT" && record?.entity !== "IFCDIRECTION") {
      return undefined;
    }
    const [x, y, z = 0] = numbersIn(attributes(record)[0]);
    return x === undefined || y === undefined ? undefined : new Vector3(x, y, z);
  }

  replace(id: number, entity: string, values: (string | undefined)[]): void {
    const body = `(${values.map((value) => value ?? "$").join(",")})`;
    const references = values.flatMap((value) => (value?.startsWith("'") ? [] : idsIn(value)));
    this.records.set(id, { id, entity, body, references });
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
