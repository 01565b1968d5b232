// What the extension, its worker and the preview's page tell each other. Lengths are metres, and Y is up.

export type Triple = [number, number, number];

/** Triangles that any number of parts may show. Its indices count from its own first vertex. */
export interface Shape {
  firstVertex: number;
  vertexCount: number;
  firstIndex: number;
  indexCount: number;
}

/** A shape in one place and one colour. */
export interface Part {
  shape: number;
  /** Column by column, and relative to the picture's origin. */
  matrix: number[];
  /** Red, green, blue and opacity, from 0 to 1. */
  colour: [number, number, number, number];
}

export interface DrawnObject {
  id: number;
  label: string;
  /** The key of its storey. */
  storey: string;
  /** The ids of its storey and of the assemblies that it is part of. */
  wholes: number[];
  type: number | null;
  /** An opening or a room, which is only seen while it is highlighted. */
  isVoid: boolean;
  parts: Part[];
}

export interface Storey {
  /** Stays the same when the storey is renamed or renumbered. */
  key: string;
  name: string;
  /** The two ends of each sharp edge, relative to the picture's origin. */
  edges: Float32Array;
}

export interface Picture {
  /** Map coordinates are too large for 32-bit numbers, so all else is measured from here. */
  origin: Triple;
  positions: Float32Array;
  indices: Uint32Array;
  shapes: Shape[];
  objects: DrawnObject[];
  /** From the top down. */
  storeys: Storey[];
}

/** Where a message leads: to a record, or to a line counted from 1. */
export type Place = { id: number } | { line: number };

export interface Notice {
  text: string;
  place?: Place;
  canRefresh?: boolean;
}

/** For each record in `ids`, the one object that it belongs to. */
export interface Owners {
  ids: number[];
  owners: number[];
}

export interface Product {
  id: number;
  entity: string;
  name: string | null;
  globalId: string | null;
  placement: number | null;
  representation: number | null;
  /** Of a storey that states it. */
  elevation: number | null;
  isVoid: boolean;
  hasBody: boolean;
  storey: number | null;
  /** The elements that it is a part of, such as the stair of a flight. */
  assemblies: number[];
  type: number | null;
}

/** The server's answer to `ifcls/scene`. */
export interface Scene {
  schema: string;
  /** The names of each entity's attributes. */
  layouts: Record<string, string[] | undefined>;
  /** A line of JSON for each record that can be read. */
  records: string;
  products: Product[];
  owners: Owners;
  /** The products with errors. */
  faulty: number[];
  /** What stands in the way of drawing. */
  faults: Notice[];
  /** The products that web-ifc must not be asked for. */
  oversized: number[];
}

export interface Job {
  scene: Scene;
  /** A text with more damage than this is not drawn. */
  damageAllowed: number;
  /** The objects to draw, if not all. */
  only?: number[];
}

export interface Outcome {
  /** Absent if the text is too damaged. */
  picture?: Picture;
  notices: Notice[];
}

export interface Progress {
  done: number;
  total: number;
  /** The object that is being meshed. */
  id: number;
}

export interface ToWorker {
  job: Job;
  /** The objects on which earlier attempts at this job failed. */
  failed: number[];
}

export type FromWorker =
  | { kind: "progress"; progress: Progress }
  | { kind: "done"; outcome: Outcome }
  | { kind: "failed"; reason: string };

/** The ids to colour. A storey, an assembly or a type stands for its objects. */
export interface Marked {
  selected: number[];
  added: number[];
  changed: number[];
}

export interface Viewpoint {
  position: Triple;
  target: Triple;
}

/** What VS Code keeps for the page while the window reloads. */
export interface PageState {
  file?: string;
  viewpoint?: Viewpoint;
  hiddenStoreys?: string[];
}

export type ToPage =
  | { kind: "file"; uri: string }
  | { kind: "picture"; picture: Picture }
  | { kind: "ghosts"; picture: Picture | null }
  | { kind: "marks"; marked: Marked }
  | { kind: "faulty"; ids: number[] }
  | { kind: "highlight"; id: number | null }
  | { kind: "notices"; notices: Notice[] }
  | { kind: "busy"; text: string; fraction: number | null }
  | { kind: "idle" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "picked" | "pickedGhost"; id: number }
  | { kind: "reveal"; place: Place }
  | { kind: "stop" }
  | { kind: "refresh" };
