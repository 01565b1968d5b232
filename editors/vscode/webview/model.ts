// One picture as objects of three.js.

import * as THREE from "three";
import type { DrawnObject, Part, Picture } from "../src/preview/messages";

export type Mark = "selected" | "added" | "changed" | "removed";

export interface Palette extends Record<Mark, THREE.Color> {
  highlight: THREE.Color;
  error: THREE.Color;
  edges: THREE.Color;
}

/** How the user is looking at the model, which outlasts any one picture. */
export interface Look {
  palette: Palette;
  hiddenStoreys: Set<string>;
  faulty: Set<number>;
  showsErrors: boolean;
  highlighted: number | null;
  /** By the id of an object, a storey, an assembly or a type. */
  marks: Map<number, Mark>;
  showsMarks: boolean;
}

const HIGHLIGHT_STRENGTH = 0.85;
const ERROR_STRENGTH = 0.92;
/** What is fully transparent could be neither seen nor found. */
const LEAST_OPACITY = 0.2;
/** How strongly a highlighted object shows through what is in front of it. */
const GLOW_OPACITY = 0.25;
const MARK_GLOW_OPACITY = 0.16;
const GHOST_OPACITY = 0.5;
/** Beside marked objects the others are grey, so that a green roof does not pass for a new one. */
const UNMARKED = new THREE.Color("#c4c4c4");
/** Pushed back a little, so that edges are drawn over their faces. */
const SURFACE = { side: THREE.DoubleSide, flatShading: true, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

interface Instance {
  object: DrawnObject;
  part: Part;
}

/** Many parts in one call to the graphics card. The index of an instance is its id in the mesh. */
interface Batch {
  mesh: THREE.BatchedMesh;
  instances: Instance[];
}

export class Model {
  readonly root = new THREE.Group();
  private readonly shapes: THREE.BufferGeometry[];
  private readonly batches: Batch[];
  private readonly edges = new Map<string, THREE.LineSegments>();
  private glow: Batch | undefined;
  private marked = new Map<DrawnObject, Mark>();
  private markGlow: Batch | undefined;
  private readonly materials = {
    solid: new THREE.MeshLambertMaterial(SURFACE),
    glass: new THREE.MeshLambertMaterial({ ...SURFACE, transparent: true, depthWrite: false }),
    glow: new THREE.MeshBasicMaterial({ transparent: true, opacity: GLOW_OPACITY, depthTest: false, side: THREE.DoubleSide }),
    markGlow: new THREE.MeshBasicMaterial({ transparent: true, opacity: MARK_GLOW_OPACITY, depthTest: false, side: THREE.DoubleSide }),
    edges: new THREE.LineBasicMaterial({ transparent: true, opacity: 0.55 }),
  };

  /** Ghosts are the objects that an earlier version had. All of them are seen through. */
  constructor(
    readonly picture: Picture,
    private readonly areGhosts = false,
  ) {
    this.root.position.fromArray(picture.origin);
    this.shapes = picture.shapes.map(({ firstVertex, vertexCount, firstIndex, indexCount }) => {
      const positions = picture.positions.subarray(firstVertex * 3, (firstVertex + vertexCount) * 3);
      const shape = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3));
      shape.setIndex(new THREE.BufferAttribute(picture.indices.subarray(firstIndex, firstIndex + indexCount), 1));
      shape.computeBoundingBox();
      return shape;
    });
    const instances = instancesOf(picture.objects.filter((object) => !object.isVoid));
    const isGlass = ({ part }: Instance): boolean => areGhosts || part.colour[3] < 1;
    const solid = this.batch(instances.filter((it) => !isGlass(it)), this.materials.solid);
    const glass = this.batch(instances.filter(isGlass), this.materials.glass);
    this.batches = [solid, glass].filter((batch) => batch !== undefined);
    for (const storey of picture.storeys) {
      const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(storey.edges, 3));
      const lines = new THREE.LineSegments(geometry, this.materials.edges);
      this.edges.set(storey.key, lines);
      this.root.add(lines);
    }
  }

  private batch(instances: Instance[], material: THREE.Material): Batch | undefined {
    if (instances.length === 0) {
      return undefined;
    }
    const shapes = new Set(instances.map(({ part }) => this.shapeOf(part)));
    let [vertices, indices] = [0, 0];
    for (const shape of shapes) {
      vertices += shape.getAttribute("position").count;
      indices += shape.index?.count ?? 0;
    }
    const mesh = new THREE.BatchedMesh(instances.length, vertices, indices, material);
    mesh.sortObjects = material.transparent;
    const geometryIds = new Map([...shapes].map((shape) => [shape, mesh.addGeometry(shape)]));
    for (const { part } of instances) {
      const id = mesh.addInstance(geometryIds.get(this.shapeOf(part)) ?? 0);
      mesh.setMatrixAt(id, new THREE.Matrix4().fromArray(part.matrix));
    }
    this.root.add(mesh);
    return { mesh, instances };
  }

  private shapeOf(part: Part): THREE.BufferGeometry {
    return this.shapes[part.shape] ?? new THREE.BufferGeometry();
  }

  /** The object with that id, or else the parts of that assembly or storey. */
  objectsOf(id: number | null): DrawnObject[] {
    if (id === null) {
      return [];
    }
    const own = this.picture.objects.filter((object) => object.id === id);
    return own.length > 0 ? own : this.picture.objects.filter((object) => !object.isVoid && object.wholes.includes(id));
  }

  visibleObjects(look: Look): DrawnObject[] {
    return this.picture.objects.filter((object) => !object.isVoid && !look.hiddenStoreys.has(object.storey));
  }

  /** Works out which objects are marked. That is slow for many, so `paint` does not do it at each move of the cursor. */
  mark(marks: Map<number, Mark>): void {
    this.marked = new Map();
    for (const object of this.picture.objects) {
      const mark = this.areGhosts ? "removed" : markOf(object, marks);
      if (mark) {
        this.marked.set(object, mark);
      }
    }
    this.markGlow?.mesh.removeFromParent().dispose();
    this.markGlow = this.batch(instancesOf([...this.marked.keys()]), this.materials.markGlow);
    if (this.markGlow) {
      this.markGlow.mesh.renderOrder = 1;
    }
  }

  marksInUse(): Set<Mark> {
    return new Set(this.marked.values());
  }

  /** `isMarking` says that this picture or the other has marks to show. */
  paint(look: Look, isMarking: boolean): void {
    const highlighted = new Set(this.areGhosts ? [] : this.objectsOf(look.highlighted));
    const colour = new THREE.Color();
    const withOpacity = new THREE.Vector4();
    for (const { mesh, instances } of this.batches) {
      for (const [id, { object, part }] of instances.entries()) {
        const [red, green, blue, opacity] = part.colour;
        const mark = isMarking ? this.marked.get(object) : undefined;
        if (isMarking) {
          colour.copy(mark ? look.palette[mark] : UNMARKED);
        } else {
          colour.setRGB(red, green, blue, THREE.SRGBColorSpace);
        }
        // An object with a mark or with errors keeps that colour under the cursor. The glow still sets it apart.
        if (!mark && look.showsErrors && look.faulty.has(object.id)) {
          colour.lerp(look.palette.error, ERROR_STRENGTH);
        } else if (!mark && highlighted.has(object)) {
          colour.lerp(look.palette.highlight, HIGHLIGHT_STRENGTH);
        }
        mesh.setColorAt(id, withOpacity.set(colour.r, colour.g, colour.b, this.areGhosts ? GHOST_OPACITY : Math.max(opacity, LEAST_OPACITY)));
        mesh.setVisibleAt(id, !look.hiddenStoreys.has(object.storey));
      }
    }
    for (const [id, { object }] of this.markGlow?.instances.entries() ?? []) {
      this.markGlow?.mesh.setColorAt(id, look.palette[this.marked.get(object) ?? "selected"]);
      this.markGlow?.mesh.setVisibleAt(id, isMarking && !look.hiddenStoreys.has(object.storey));
    }
    this.root.visible = isMarking || !this.areGhosts;
    for (const [storey, lines] of this.edges) {
      lines.visible = !look.hiddenStoreys.has(storey);
    }
    this.materials.edges.color.copy(look.palette.edges);
    this.materials.glow.color.copy(look.palette.highlight);

    this.glow?.mesh.removeFromParent().dispose();
    this.glow = this.batch(instancesOf([...highlighted]), this.materials.glow);
    if (this.glow) {
      this.glow.mesh.renderOrder = 2;
    }
  }

  /** In world coordinates. */
  boxAround(objects: DrawnObject[]): THREE.Box3 {
    const [box, partBox, matrix] = [new THREE.Box3(), new THREE.Box3(), new THREE.Matrix4()];
    for (const { part } of instancesOf(objects)) {
      box.union(partBox.copy(this.shapeOf(part).boundingBox ?? partBox).applyMatrix4(matrix.fromArray(part.matrix)));
    }
    return box.translate(this.root.position);
  }

  /** The nearest visible object along a ray. */
  pick(raycaster: THREE.Raycaster): { id: number; distance: number } | undefined {
    const [hit] = this.root.visible ? raycaster.intersectObjects(this.batches.map((batch) => batch.mesh)) : [];
    if (hit?.batchId === undefined) {
      return undefined;
    }
    const instance = this.batches.find(({ mesh }) => mesh === hit.object)?.instances[hit.batchId];
    return instance && { id: instance.object.id, distance: hit.distance };
  }

  dispose(): void {
    this.root.removeFromParent();
    this.glow?.mesh.dispose();
    this.markGlow?.mesh.dispose();
    for (const { mesh } of this.batches) {
      mesh.dispose();
    }
    for (const lines of this.edges.values()) {
      lines.geometry.dispose();
    }
    for (const material of Object.values(this.materials)) {
      material.dispose();
    }
  }
}

function instancesOf(objects: DrawnObject[]): Instance[] {
  return objects.flatMap((object) => object.parts.map((part) => ({ object, part })));
}

/** Its own, else that of a whole or of its type. A new whole or type does not make an object new. */
function markOf(object: DrawnObject, marks: Map<number, Mark>): Mark | undefined {
  const others = object.isVoid ? [] : [...object.wholes, object.type];
  const inherited = others.map((id) => (id === null ? undefined : marks.get(id)));
  return marks.get(object.id) ?? inherited.find((mark) => mark !== undefined && mark !== "added");
}
