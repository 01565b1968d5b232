// Tells the findings that would make the picture wrong from those that only earn an object its tint.

import type { Notice } from "../src/preview/messages";
import type { Building } from "./building";
import { depthFirst, type Links } from "./graph";

/** The fields of `ifcls check --format json` that matter here. */
export interface Finding {
  line: number;
  severity: string;
  code: string;
  instance: number | null;
  attribute: string | null;
  message: string;
}

/** After these, it is not certain which records there are. */
const BREAKS_TEXT = new Set(["not-step", "syntax-error", "unknown-schema", "unknown-entity", "duplicate-id"]);

/** After these, a record of a shape or a placement does not say enough to be drawn. */
const BREAKS_SHAPE = new Set([
  "unresolved-reference",
  "abstract-entity",
  "attribute-count",
  "missing-required",
  "wrong-type",
  "aggregate-bounds",
  "number-out-of-range",
]);

const REPEATERS = new Set(["IFCMAPPEDITEM", "IFCBOOLEANRESULT", "IFCBOOLEANCLIPPINGRESULT"]);
const MOST_REPEATS = 100_000;

export interface Damage {
  /** One for each fault, in the order of the text, and circles last. */
  faults: Notice[];
  /** The records that web-ifc must not see. */
  unreadable: Set<number>;
  /** The products that web-ifc must not be asked for. */
  oversized: number[];
}

export function assess(building: Building, findings: Finding[]): Damage {
  const geometryOf = (id: number): number[] => {
    const product = building.products.get(id);
    if (!product) {
      return building.records.get(id)?.references ?? [];
    }
    const own = [product.placement, product.representation].filter((it) => it !== undefined);
    return [...own, ...(building.openings.get(id) ?? [])];
  };
  const { bottomUp: geometry, closers } = depthFirst(building.products.keys(), geometryOf);
  const isAboutShape = ({ instance, attribute }: Finding): boolean => {
    if (instance === null) {
      return false;
    }
    if (building.products.has(instance)) {
      return attribute === "ObjectPlacement" || attribute === "Representation";
    }
    return geometry.has(instance);
  };

  const faults: Notice[] = [];
  const unreadable = new Set<number>();
  for (const finding of findings) {
    if (BREAKS_TEXT.has(finding.code) || (BREAKS_SHAPE.has(finding.code) && isAboutShape(finding))) {
      faults.push({ text: finding.message, place: { line: finding.line } });
    }
    if (finding.code === "syntax-error" && finding.instance !== null) {
      unreadable.add(finding.instance);
    }
  }
  for (const id of closers) {
    faults.push({ text: `the references of #${id} lead back to it in a circle`, place: { id } });
    unreadable.add(id);
  }
  return { faults, unreadable, oversized: oversized(building, geometry, geometryOf) };
}

/** Shapes that repeat shapes that repeat shapes can ask in a few lines for more than any memory holds. */
function oversized(building: Building, bottomUp: Set<number>, geometryOf: Links): number[] {
  const repeats = new Map<number, number>();
  for (const id of bottomUp) {
    let count = REPEATERS.has(building.records.get(id)?.entity ?? "") ? 1 : 0;
    for (const part of geometryOf(id)) {
      count += repeats.get(part) ?? 0;
    }
    if (count > 0) {
      repeats.set(id, count);
    }
  }
  return [...building.products.keys()].filter((id) => (repeats.get(id) ?? 0) > MOST_REPEATS);
}
