// Where the axes of a grid cross. All of it lies in the grid's XY plane.

import { Vector3 } from "three";
import { numbersIn, type StepRecord } from "../records";
import type { Copy } from "./copy";

const Z = new Vector3(0, 0, 1);
const TOLERANCE = 1e-9;
/** Trimmed and offset curves rest on others, but not without end. */
const DEEPEST_CURVE = 8;

/** `length` says how far the drawn part reaches from `start`. */
interface Line {
  start: Vector3;
  direction: Vector3;
  length: number;
}

/** `turn` is 1 for anticlockwise, and -1 for clockwise. */
interface Circle {
  centre: Vector3;
  radius: number;
  turn: number;
}

type Piece = Line | Circle;

export interface Crossing {
  point: Vector3;
  /** Of the first axis. */
  tangent: Vector3;
}

/** Nothing if the axes do not cross in one place, or are of a kind that is not read here. */
export function crossing(copy: Copy, intersection: StepRecord): Crossing | undefined {
  const { IntersectingAxes: axes, OffsetDistances: distances } = copy.attributes(intersection);
  const offsets = numbersIn(distances);
  const [first = [], second = []] = copy.targets(axes).map((axis, index) => {
    const { AxisCurve: curve, SameSense: sameSense } = copy.attributes(axis);
    return piecesOf(copy, curve, 0).map((piece) => offset(isFalse(sameSense) ? reversed(piece) : piece, offsets[index] ?? 0));
  });
  const candidates = first.flatMap((one) =>
    second.flatMap((other) =>
      meet(one, other).map((point) => ({ point, tangent: tangentAt(one, point), miss: overshoot(one, point) + overshoot(other, point) })),
    ),
  );
  // Axes are often drawn too short to reach each other, so the nearest miss counts.
  const [best, next] = candidates.sort((a, b) => a.miss - b.miss);
  const isAmbiguous = best && next && next.miss - best.miss < TOLERANCE && next.point.distanceTo(best.point) > TOLERANCE;
  return best && !isAmbiguous ? { point: best.point.setZ(offsets[2] ?? 0), tangent: best.tangent } : undefined;
}

function isFalse(attribute: string | undefined): boolean {
  return attribute === ".F.";
}

function piecesOf(copy: Copy, reference: string | undefined, depth: number): Piece[] {
  const curve = depth < DEEPEST_CURVE ? copy.target(reference) : undefined;
  const values = copy.attributes(curve);
  switch (curve?.entity) {
    case "IFCPOLYLINE":
      return segments(copy.targets(values.Points).flatMap(({ id }) => copy.vector(`#${id}`) ?? []));
    case "IFCINDEXEDPOLYCURVE":
      return indexedSegments(copy.within(values.Points).CoordList ?? "", values.Segments ?? "$");
    case "IFCLINE": {
      const [start, direction] = [copy.vector(values.Pnt), copy.vector(copy.within(values.Dir).Orientation)];
      return start && direction ? [{ start, direction: direction.normalize(), length: Infinity }] : [];
    }
    case "IFCCIRCLE": {
      const centre = copy.vector(copy.within(values.Position).Location);
      return centre ? [{ centre, radius: Number.parseFloat(values.Radius ?? ""), turn: 1 }] : [];
    }
    case "IFCTRIMMEDCURVE":
      return piecesOf(copy, values.BasisCurve, depth + 1).map((piece) => (isFalse(values.SenseAgreement) ? reversed(piece) : piece));
    case "IFCOFFSETCURVE2D":
      return piecesOf(copy, values.BasisCurve, depth + 1).map((piece) => offset(piece, Number.parseFloat(values.Distance ?? "")));
    default:
      return [];
  }
}

function segments(points: Vector3[]): Line[] {
  return points.slice(1).flatMap((end, index) => {
    const start = points[index] ?? end;
    const length = start.distanceTo(end);
    return length > 0 ? [{ start, direction: end.clone().sub(start).normalize(), length }] : [];
  });
}

function indexedSegments(coordinates: string, indices: string): Line[] {
  const points = (coordinates.match(/\([^()]*\)/g) ?? []).map((point) => new Vector3(...numbersIn(point)));
  if (indices === "$") {
    return segments(points);
  }
  return /ARCINDEX/i.test(indices) ? [] : segments(numbersIn(indices).flatMap((index) => points[index - 1] ?? []));
}

function reversed(piece: Piece): Piece {
  if ("centre" in piece) {
    return { ...piece, turn: -piece.turn };
  }
  const end = piece.start.clone().addScaledVector(piece.direction, Number.isFinite(piece.length) ? piece.length : 0);
  return { start: end, direction: piece.direction.clone().negate(), length: piece.length };
}

/** A positive distance is to the left. */
function offset(piece: Piece, distance: number): Piece {
  if ("centre" in piece) {
    return { ...piece, radius: piece.radius - piece.turn * distance };
  }
  return { ...piece, start: piece.start.clone().addScaledVector(Z.clone().cross(piece.direction), distance) };
}

function tangentAt(piece: Piece, point: Vector3): Vector3 {
  return "centre" in piece ? Z.clone().cross(point.clone().sub(piece.centre)).setLength(piece.turn) : piece.direction;
}

/** How far a point of the endless line lies beyond the drawn part. */
function overshoot(piece: Piece, point: Vector3): number {
  if ("centre" in piece || !Number.isFinite(piece.length)) {
    return 0;
  }
  const along = point.clone().sub(piece.start).dot(piece.direction);
  return Math.max(0, -along, along - piece.length);
}

function meet(one: Piece, other: Piece): Vector3[] {
  if ("centre" in one) {
    return "centre" in other ? [] : meet(other, one);
  }
  const at = (along: number): Vector3 => one.start.clone().addScaledVector(one.direction, along);
  if ("centre" in other) {
    const nearest = other.centre.clone().sub(one.start).dot(one.direction);
    const halfChord = Math.sqrt(other.radius ** 2 - at(nearest).distanceToSquared(other.centre));
    return Number.isNaN(halfChord) ? [] : [at(nearest - halfChord), at(nearest + halfChord)];
  }
  const sine = one.direction.clone().cross(other.direction).z;
  return Math.abs(sine) > TOLERANCE ? [at(other.start.clone().sub(one.start).cross(other.direction).z / sine)] : [];
}
