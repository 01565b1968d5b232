// web-ifc puts all that is placed on a grid at the origin, so grid placements become local ones.

import { depthFirst } from "../graph";
import { attributes, idsIn, type StepRecord } from "../records";
import type { Copy } from "./copy";
import { crossing } from "./grid-axes";

const OBJECT_PLACEMENT = 5;
const AXES = [7, 8, 9];

/** A placement that cannot be worked out stays, and web-ifc complains of it. */
export function mendGridPlacements(copy: Copy): void {
  const records = [...copy.records.values()];
  const gridPlacementOfAxis = new Map<number, string | undefined>();
  for (const values of records.filter((record) => record.entity === "IFCGRID").map(attributes)) {
    for (const axis of AXES.flatMap((index) => idsIn(values[index]))) {
      gridPlacementOfAxis.set(axis, values[OBJECT_PLACEMENT]);
    }
  }
  const placements = records.filter((record) => record.entity === "IFCGRIDPLACEMENT");
  for (const placement of placements) {
    makeLocal(copy, placement, gridPlacementOfAxis);
  }
  // A grid that stands on its own axes would send web-ifc round in a circle.
  const { closers } = depthFirst(placements.map(({ id }) => id), (id) => copy.records.get(id)?.references ?? []);
  if (closers.size > 0) {
    for (const placement of placements) {
      copy.records.set(placement.id, placement);
    }
  }
}

function makeLocal(copy: Copy, placement: StepRecord, gridPlacementOfAxis: Map<number, string | undefined>): void {
  // IFC4X3 has PlacementRelTo before these two. It can only be the grid's placement.
  const [location, refDirection] = attributes(placement).slice(-2);
  const intersection = copy.target(location);
  const [axis = NaN] = intersection?.references ?? [];
  const origin = intersection && gridPlacementOfAxis.has(axis) ? crossing(copy, intersection) : undefined;
  if (!origin) {
    return;
  }
  const aim = copy.target(refDirection);
  const isAimedAtCrossing = aim?.entity === "IFCVIRTUALGRIDINTERSECTION";
  const x = isAimedAtCrossing ? crossing(copy, aim)?.point.sub(origin.point) : (copy.vector(refDirection) ?? origin.tangent);
  if (x && Math.hypot(x.x, x.y) > 0) {
    const axes = copy.add("IFCAXIS2PLACEMENT3D", [copy.point(origin.point), copy.direction([0, 0, 1]), copy.direction([x.x, x.y, 0])]);
    copy.replace(placement.id, "IFCLOCALPLACEMENT", [gridPlacementOfAxis.get(axis), axes]);
  }
}
