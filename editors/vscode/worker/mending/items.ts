// Which representations are drawn, and items that web-ifc knows only in a plainer form.

import { numbersIn, type StepRecord } from "../records";
import { list, type Copy } from "./copy";

/** These show something about an object, and not the object. */
const NOT_THE_OBJECT = new Set(["annotation", "axis", "box", "clearance", "cog", "footprint", "lighting", "plan", "profile"]);

/** web-ifc would draw every representation, and cut every one of an opening out of its wall. */
export function keepBodies(copy: Copy, record: StepRecord): void {
  const all = copy.targets(copy.attributes(record).Representations).map((representation) => ({
    reference: `#${representation.id}`,
    identifier: copy.attributes(representation).RepresentationIdentifier?.slice(1, -1).toLowerCase() ?? "",
  }));
  const bodies = all.filter(({ identifier }) => identifier.startsWith("body"));
  const kept = bodies.length > 0 ? bodies : all.filter(({ identifier }) => !NOT_THE_OBJECT.has(identifier));
  if (kept.length < all.length) {
    copy.change(record, { Representations: list(kept.map(({ reference }) => reference)) });
  }
}

/** Drops the attribute that a subtype adds. */
export function asSupertype(entity: string, added: string): (copy: Copy, record: StepRecord) => void {
  return (copy, record) => {
    const kept = Object.entries(copy.attributes(record)).filter(([name]) => name !== added);
    copy.replace(record.id, entity, kept.map(([, value]) => value));
  };
}

/** web-ifc ignores PnIndex, so the points are put in its order. */
export function applyPnIndex(copy: Copy, record: StepRecord): void {
  const { Coordinates, PnIndex } = copy.attributes(record);
  const pointList = copy.target(Coordinates);
  // The first edition of IFC4 has lists of normals' indices in this place.
  if (!pointList || !/^\(\d/.test(PnIndex ?? "")) {
    return;
  }
  const points = copy.attributes(pointList).CoordList?.match(/\([^()]*\)/g) ?? [];
  const ordered = numbersIn(PnIndex).map((index) => points[index - 1]);
  if (ordered.every((point) => point !== undefined)) {
    copy.change(record, { Coordinates: copy.add(pointList.entity, [list(ordered)]), PnIndex: "$" });
  }
}
