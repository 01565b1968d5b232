// Profiles that web-ifc lacks or draws in another size or place. They become polygons, without fillets and slopes.

import { Vector2 } from "three";
import type { StepRecord } from "../records";
import { list, type Copy } from "./copy";

type Corner = [number, number];

/** `outline` is given the size of each name, which is NaN if it is unset. */
function asPolygon(outline: (size: (name: string) => number) => Corner[]): (copy: Copy, record: StepRecord) => void {
  return (copy, record) => {
    const values = copy.attributes(record);
    const corners = outline((name) => Number.parseFloat(values[name] ?? ""));
    if (!corners.flat().every(Number.isFinite)) {
      return;
    }
    const { Location: location, RefDirection: refDirection } = copy.within(values.Position);
    const origin = new Vector2().copy(copy.vector(location) ?? { x: 0, y: 0 });
    const angle = new Vector2().copy(copy.vector(refDirection) ?? { x: 1, y: 0 }).angle();
    const points = corners.map((corner) => copy.point(new Vector2(...corner).rotateAround(new Vector2(), angle).add(origin)));
    const polyline = copy.add("IFCPOLYLINE", [list([...points, ...points.slice(0, 1)])]);
    copy.replace(record.id, "IFCARBITRARYCLOSEDPROFILEDEF", [".AREA.", "$", polyline]);
  };
}

export const mendAsymmetricI = asPolygon((size) => {
  // IFC2X3 has the bottom flange under the names of a symmetric profile.
  const [bottomWidth, bottomThickness] = [size("BottomFlangeWidth") || size("OverallWidth"), size("BottomFlangeThickness") || size("FlangeThickness")];
  const [depth, web, topWidth, topThickness] = [size("OverallDepth"), size("WebThickness"), size("TopFlangeWidth"), size("TopFlangeThickness")];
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
export const mendZ = asPolygon((size) => {
  const [depth, flangeWidth, web, flangeThickness] = [size("Depth"), size("FlangeWidth"), size("WebThickness"), size("FlangeThickness")];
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
export const mendTrapezium = asPolygon((size) => {
  const [bottomWidth, topWidth, height, offset] = [size("BottomXDim"), size("TopXDim"), size("YDim"), size("TopXOffset")];
  const left = -(Math.min(0, offset) + Math.max(bottomWidth, offset + topWidth)) / 2;
  return [
    [left, -height / 2],
    [left + bottomWidth, -height / 2],
    [left + offset + topWidth, height / 2],
    [left + offset, height / 2],
  ];
});

export function mendMirrored(copy: Copy, record: StepRecord): void {
  const { ProfileType: type, ParentProfile: parent } = copy.attributes(record);
  const mirror = copy.add("IFCCARTESIANTRANSFORMATIONOPERATOR2D", [copy.direction([-1, 0]), copy.direction([0, 1]), copy.point([0, 0]), "1."]);
  copy.replace(record.id, "IFCDERIVEDPROFILEDEF", [type, "$", parent, mirror, "$"]);
}
