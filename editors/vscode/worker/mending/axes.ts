// web-ifc has other defaults than the standard for axes and scales, so these are written out.

import { Vector3 } from "three";
import { attributes, type StepRecord } from "../records";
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
  const [location, axis, refDirection] = attributes(record);
  const z = isSet(refDirection) ? undefined : copy.vector(axis)?.normalize();
  if (z && !squareTo(X, z)) {
    copy.replace(record.id, record.entity, [location, axis, copy.direction(Y)]);
  }
}

export function mendOperator(copy: Copy, record: StepRecord): void {
  const [axis1, axis2, origin, scale, axis3, scale2, scale3] = attributes(record);
  const scales = [scale, scale2, scale3].map((it) => [it, scale].find(isSet) ?? "1.");
  let axes = [axis1, axis2, axis3];
  if (axes.some(isSet)) {
    const z = copy.vector(axis3)?.normalize() ?? Z;
    const x = squareTo(copy.vector(axis1) ?? X, z) ?? squareTo(Y, z) ?? X;
    const y = squareTo(copy.vector(axis2) ?? Y, z, x) ?? z.clone().cross(x);
    axes = [x, y, z].map((direction) => copy.direction(direction));
  }
  copy.replace(record.id, NON_UNIFORM_3D, [axes[0], axes[1], origin, scales[0], axes[2], scales[1], scales[2]]);
}

/** web-ifc ignores a 2D operator here. */
export function mendMappedItem(copy: Copy, record: StepRecord): void {
  const [source, target] = attributes(record);
  const operator = copy.target(target);
  if (!operator?.entity.startsWith("IFCCARTESIANTRANSFORMATIONOPERATOR2D")) {
    return;
  }
  const [axis1, axis2, origin, scale, scale2] = attributes(operator);
  const [first, second] = [copy.vector(axis1), copy.vector(axis2)];
  const x = first ?? second?.clone().cross(Z) ?? X;
  const side = second && x.clone().cross(second).z < 0 ? -1 : 1;
  const y = Z.clone().cross(x).multiplyScalar(side);
  const [xScale, yScale] = [scale, scale2].map((it) => [it, scale].find(isSet) ?? "1.");
  const position = copy.point(copy.vector(origin) ?? new Vector3());
  const spatial = copy.add(NON_UNIFORM_3D, [copy.direction(x), copy.direction(y), position, xScale, copy.direction(Z), yScale, "1."]);
  copy.replace(record.id, record.entity, [source, spatial]);
}
