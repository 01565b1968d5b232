// web-ifc puts all that is placed on a grid at the origin, so grid placements become local ones.

import { meetsCircle } from "../graph";
import { idsIn, type StepRecord } from "../records";
import type { Copy } from "./copy";
import { crossing } from "./grid-axes";

/** A placement that cannot be worked out stays, and web-ifc complains of it. */
export function mendGridPlacements(copy: Copy): void {
  const records = [...copy.records.values()];
  const gridPlacementOfAxis = new Map<number, string | undefined>();
  for (const grid of records.filter((record) => record.entity === "IFCGRID")) {
    const { UAxes, VAxes, WAxes, ObjectPlacement } = copy.attributes(grid);
    for (const axis of [UAxes, VAxes, WAxes].flatMap(idsIn)) {
      gridPlacementOfAxis.set(axis, ObjectPlacement);
    }
  }
  const placements = records.filter((record) => record.entity === "IFCGRIDPLACEMENT");
  for (const placement of placements) {
    makeLocal(copy, placement, gridPlacementOfAxis);
  }
  // A grid that stands on its own axes would send web-ifc round in a circle.
  if (meetsCircle(placements.map(({ id }) => id), (id) => copy.records.get(id)?.references ?? [])) {
    for (const placement of placements) {
      copy.records.set(placement.id, placement);
    }
  }
}

function makeLocal(copy: Copy, placement: StepRecord, gridPlacementOfAxis: Map<number, string | undefined>): void {
  // In IFC4X3 it has a PlacementRelTo, which can only be the grid's placement.
  const { PlacementLocation: location, PlacementRefDirection: refDirection } = copy.attributes(placement);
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
