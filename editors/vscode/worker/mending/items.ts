// Which representations are drawn, and items that web-ifc knows only in a plainer form.

import { attributes, numbersIn, stringIn, type StepRecord } from "../records";
import { list, type Copy } from "./copy";

const REPRESENTATION_IDENTIFIER = 1;
const PN_INDEX = { IFCTRIANGULATEDFACESET: 4, IFCPOLYGONALFACESET: 3 };

/** These show something about an object, and not the object. */
const NOT_THE_OBJECT = new Set(["annotation", "axis", "box", "clearance", "cog", "footprint", "lighting", "plan", "profile"]);

/** web-ifc would draw every representation, and cut every one of an opening out of its wall. */
export function keepBodies(copy: Copy, record: StepRecord): void {
  const all = copy.targets(attributes(record)[2]).map((representation) => ({
    reference: `#${representation.id}`,
    identifier: stringIn(attributes(representation)[REPRESENTATION_IDENTIFIER])?.toLowerCase() ?? "",
  }));
  const bodies = all.filter(({ identifier }) => identifier.startsWith("body"));
  const kept = bodies.length > 0 ? bodies : all.filter(({ identifier }) => !NOT_THE_OBJECT.has(identifier));
  if (kept.length < all.length) {
    copy.replace(record.id, record.entity, ["$", "$", list(kept.map(({ reference }) => reference))]);
  }
}

/** Drops the attributes that a subtype adds. */
export function asSupertype(entity: string, attributeCount: number): (copy: Copy, record: StepRecord) => void {
  return (copy, record) => {
    copy.replace(record.id, entity, attributes(record).slice(0, attributeCount));
  };
}

/** web-ifc ignores PnIndex, so the points are put in its order. */
export function applyPnIndex(copy: Copy, record: StepRecord): void {
  // Face sets are long, and few have one.
  if (/\$\s*\)\s*$/.test(record.body.slice(-16))) {
    return;
  }
  const values = attributes(record);
  const at = PN_INDEX[record.entity as keyof typeof PN_INDEX];
  const pointList = copy.target(values[0]);
  // The first edition of IFC4 has lists of normals' indices in this place.
  if (!pointList || !/^\(\s*\d/.test(values[at] ?? "")) {
    return;
  }
  const points = attributes(pointList)[0]?.match(/\([^()]*\)/g) ?? [];
  const ordered = numbersIn(values[at]).map((index) => points[index - 1]);
  if (ordered.every((point) => point !== undefined)) {
    values[0] = copy.add(pointList.entity, [list(ordered)]);
    values[at] = "$";
    copy.replace(record.id, record.entity, values);
  }
}
