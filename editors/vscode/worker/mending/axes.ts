// web-ifc has other defaults than the standard for axes and scales, so these are written out.

import { Vector3 } from "three";
import type { StepRecord } from "../records";
import { isSet, type Copy } from "./copy";

const X = new Vector3(1, 0, 0);
const Y = new Vector3(0, 1, 0);
const Z = new Vector3(0, 0, 1);
const NON_UNIFORM_3D = "IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM";
const TINY = 1e-18;

/** The part of `direction` that is square to the others, which have length 1. Nothing if none is left. */
function squareTo(direction: Vector3, ...others: Vector3[]): Vector3 | undefined {
  const rest = direction.clone().normalize();
  for (const other of others) {
    rest.projectOnPlane(other);
  }
  return rest.lengthSq() > TINY ? rest.normalize() : undefined;
}

/** With the Z axis along X and no RefDirection, web-ifc draws nothing. */
export function mendPlacement(copy: Copy, record: StepRecord): void {
  const { Axis, RefDirection } = copy.attributes(record);
  const z = isSet(RefDirection) ? undefined : copy.vector(Axis)?.normalize();
  if (z && !squareTo(X, z)) {
    copy.change(record, { RefDirection: copy.direction(Y) });
  }
}

export function mendOperator(copy: Copy, record: StepRecord): void {
  const { Axis1, Axis2, Axis3, LocalOrigin, Scale, Scale2, Scale3 } = copy.attributes(record);
  const scales = [Scale, Scale2, Scale3].map((it) => [it, Scale].find(isSet) ?? "1.");
  let axes = [Axis1, Axis2, Axis3];
  if (axes.some(isSet)) {
    const z = copy.vector(Axis3)?.normalize() ?? Z;
    const x = squareTo(copy.vector(Axis1) ?? X, z) ?? squareTo(Y, z) ?? X;
    const y = squareTo(copy.vector(Axis2) ?? Y, z, x) ?? z.clone().cross(x);
    axes = [x, y, z].map((direction) => copy.direction(direction));
  }
  copy.replace(record.id, NON_UNIFORM_3D, [axes[0], axes[1], LocalOrigin, scales[0], axes[2], scales[1], scales[2]]);
}

/** web-ifc ignores a 2D operator here. */
export function mendMappedItem(copy: Copy, record: StepRecord): void {
  const operator = copy.target(copy.attributes(record).MappingTarget);
  if (!operator?.entity.startsWith("IFCCARTESIANTRANSFORMATIONOPERATOR2D")) {
    return;
  }
  const { Axis1, Axis2, LocalOrigin, Scale, Scale2 } = copy.attributes(operator);
  const [first, second] = [copy.vector(Axis1), copy.vector(Axis2)];
  const x = first ?? second?.clone().cross(Z) ?? X;
  const side = second && x.clone().cross(second).z < 0 ? -1 : 1;
  const y = Z.clone().cross(x).multiplyScalar(side);
  const [xScale, yScale] = [Scale, Scale2].map((it) => [it, Scale].find(isSet) ?? "1.");
  const position = copy.point(copy.vector(LocalOrigin) ?? new Vector3());
  const spatial = copy.add(NON_UNIFORM_3D, [copy.direction(x), copy.direction(y), position, xScale, copy.direction(Z), yScale, "1."]);
  copy.change(record, { MappingTarget: spatial });
}
