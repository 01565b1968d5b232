// Profiles that web-ifc lacks or draws in another size or place. They become polygons, without fillets and slopes.

import { Vector2 } from "three";
import { attributes, type StepRecord } from "../records";
import { list, type Copy } from "./copy";

type Corner = [number, number];

const POSITION = 2;

/** `outline` gets the attributes after Position, with NaN for those that are unset. */
function asPolygon(outline: (sizes: number[]) => Corner[]): (copy: Copy, record: StepRecord) => void {
  return (copy, record) => {
    const values = attributes(record);
    const corners = outline(values.slice(POSITION + 1).map((value) => Number.parseFloat(value)));
    if (!corners.flat().every(Number.isFinite)) {
      return;
    }
    const position = copy.target(values[POSITION]);
    const [location, refDirection] = position ? attributes(position) : [];
    const origin = new Vector2().copy(copy.vector(location) ?? { x: 0, y: 0 });
    const angle = new Vector2().copy(copy.vector(refDirection) ?? { x: 1, y: 0 }).angle();
    const points = corners.map((corner) => copy.point(new Vector2(...corner).rotateAround(new Vector2(), angle).add(origin)));
    const polyline = copy.add("IFCPOLYLINE", [list([...points, ...points.slice(0, 1)])]);
    copy.replace(record.id, "IFCARBITRARYCLOSEDPROFILEDEF", [".AREA.", "$", polyline]);
  };
}

export const mendAsymmetricI = asPolygon(([bottomWidth = NaN, depth = NaN, web = NaN, bottomThickness = NaN, , topWidth = NaN, topThickness]) => {
  const [bottom, top] = [-depth / 2, depth / 2];
  const [lower, upper] = [bottom + bottomThickness, top - (topThickness || bottomThickness)];
  const right: Corner[] = [
    [bottomWidth / 2, bottom],
    [bottomWidth / 2, lower],
    [web / 2, lower],
    [web / 2, upper],
    [topWidth / 2, upper],
    [topWidth / 2, top],
  ];
  return [...right, ...right.map(([x, y]): Corner => [-x, y]).reverse()];
});

/** A flange's width counts from the far side of the web. */
export const mendZ = asPolygon(([depth = NaN, flangeWidth = NaN, web = NaN, flangeThickness = NaN]) => {
  const [bottom, tip] = [-depth / 2, flangeWidth - web / 2];
  const lower: Corner[] = [
    [-web / 2, bottom],
    [tip, bottom],
    [tip, bottom + flangeThickness],
    [web / 2, bottom + flangeThickness],
  ];
  return [...lower, ...lower.map(([x, y]): Corner => [-x, -y])];
});

/** The origin is the middle of the bounding box, also where the top overhangs. */
export const mendTrapezium = asPolygon(([bottomWidth = NaN, topWidth = NaN, height = NaN, offset = NaN]) => {
  const left = -(Math.min(0, offset) + Math.max(bottomWidth, offset + topWidth)) / 2;
  return [
    [left, -height / 2],
    [left + bottomWidth, -height / 2],
    [left + offset + topWidth, height / 2],
    [left + offset, height / 2],
  ];
});

export function mendMirrored(copy: Copy, record: StepRecord): void {
  const [type, , parent] = attributes(record);
  const mirror = copy.add("IFCCARTESIANTRANSFORMATIONOPERATOR2D", [copy.direction([-1, 0]), copy.direction([0, 1]), copy.point([0, 0]), "1."]);
  copy.replace(record.id, "IFCDERIVEDPROFILEDEF", [type, "$", parent, mirror, "$"]);
}
