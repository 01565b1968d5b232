// Collects the meshes that web-ifc makes into a picture.

import { isDeepStrictEqual } from "node:util";
import { BufferAttribute, BufferGeometry, EdgesGeometry, Matrix4, Vector3 } from "three";
import * as WebIfc from "web-ifc";
import type { DrawnObject, Part, Picture, Product, Shape, Storey, Triple } from "../src/preview/messages";
import { append } from "./graph";

/** The page must stay quick to turn, so a picture ends at these sizes. */
const MOST_TRIANGLES = 5_000_000;
const MOST_PARTS = 100_000;
/** Edges take longer to find than meshes, and in a large model they only blur into grey. */
const MOST_TRIANGLES_WITH_EDGES = 300_000;
/** Beyond any map grid. One mistyped exponent would otherwise shrink all else to a dot. */
const FARTHEST_METRES = 1e9;
const SHARP_DEGREES = 35;
/** web-ifc follows each position with a normal. */
const NUMBERS_PER_VERTEX = 6;
const UNSTYLED: Part["colour"] = [0.82, 0.81, 0.78, 1];
/** Without a style of their own, these would vanish in their wall. */
const UNSTYLED_FILLINGS: [RegExp, Part["colour"]][] = [
  [/^IfcDoor/i, [0.59, 0.44, 0.32, 1]],
  [/^IfcWindow/i, [0.67, 0.8, 0.86, 0.5]],
];
const NO_STOREY = "";
const LONGEST_NAME = 120;

interface Triangles {
  positions: Float32Array;
  indices: Uint32Array;
}

export class PictureBuilder {
  private readonly meshes: Triangles[] = [];
  private readonly shapeOfGeometry = new Map<number, number>();
  private readonly objects: DrawnObject[] = [];
  private readonly storeys = new Map<string, Product | undefined>();
  private origin: Triple | undefined;
  private triangleCount = 0;
  private partCount = 0;

  constructor(
    private readonly api: WebIfc.IfcAPI,
    private readonly model: number,
    private readonly products: Map<number, Product>,
  ) {}

  get isFull(): boolean {
    return this.triangleCount >= MOST_TRIANGLES || this.partCount >= MOST_PARTS;
  }

  /** Gives the number of different meshes that the product has. */
  add(product: Product): number {
    const parts: Part[] = [];
    const unstyled = UNSTYLED_FILLINGS.find(([entity]) => entity.test(product.entity))?.[1] ?? UNSTYLED;
    this.api.StreamMeshes(this.model, [product.id], ({ geometries }) => {
      for (let index = 0; index < geometries.size() && !this.isFull; index++) {
        const part = this.part(geometries.get(index), unstyled);
        if (part) {
          parts.push(part);
        }
      }
    });
    if (parts.length === 0) {
      return 0;
    }
    const storey = product.storey === null ? undefined : this.products.get(product.storey);
    const key = storey ? (storey.globalId ?? `#${storey.id}`) : NO_STOREY;
    if (!product.isVoid) {
      this.storeys.set(key, storey);
    }
    const wholes = [...product.assemblies, ...(storey ? [storey.id] : [])];
    this.objects.push({ id: product.id, label: label(product), storey: key, wholes, type: product.type, isVoid: product.isVoid, parts });
    return new Set(parts.map((part) => part.shape)).size;
  }

  hasMesh(item: number): boolean {
    let isFound = false;
    this.api.StreamMeshes(this.model, [item], ({ geometries }) => {
      for (let index = 0; index < geometries.size(); index++) {
        const placed = geometries.get(index);
        isFound ||= isDrawable(placed) && isSound(this.triangles(placed.geometryExpressID));
      }
    });
    return isFound;
  }

  private part(placed: WebIfc.PlacedGeometry, unstyled: Part["colour"]): Part | undefined {
    if (!isDrawable(placed)) {
      return undefined;
    }
    const shape = this.shape(placed.geometryExpressID);
    if (shape === undefined) {
      return undefined;
    }
    const matrix = new Matrix4().fromArray(placed.flatTransformation);
    const position = new Vector3().setFromMatrixPosition(matrix);
    this.origin ??= position.toArray();
    matrix.setPosition(position.sub(new Vector3(...this.origin)));
    this.partCount += 1;
    this.triangleCount += (this.meshes[shape]?.indices.length ?? 0) / 3;
    const { x, y, z, w } = placed.color;
    return { shape, matrix: matrix.toArray(), colour: placed.hasColor ? [x, y, z, w] : unstyled };
  }

  /** One id need not mean the same triangles: two products can share a solid and have different openings in it. */
  private shape(geometryId: number): number | undefined {
    const mesh = this.triangles(geometryId);
    if (!isSound(mesh)) {
      return undefined;
    }
    const known = this.shapeOfGeometry.get(geometryId);
    if (known !== undefined && isDeepStrictEqual(this.meshes[known], mesh)) {
      return known;
    }
    const shape = this.meshes.push(mesh) - 1;
    this.shapeOfGeometry.set(geometryId, shape);
    return shape;
  }

  private triangles(geometryId: number): Triangles {
    const geometry = this.api.GetGeometry(this.model, geometryId);
    const vertices = this.api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = this.api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    return { positions: vertices.filter((_, index) => index % NUMBERS_PER_VERTEX < 3), indices };
  }

  finish(): Picture {
    const shapes: Shape[] = [];
    let [firstVertex, firstIndex] = [0, 0];
    for (const mesh of this.meshes) {
      const [vertexCount, indexCount] = [mesh.positions.length / 3, mesh.indices.length];
      shapes.push({ firstVertex, vertexCount, firstIndex, indexCount });
      firstVertex += vertexCount;
      firstIndex += indexCount;
    }
    return {
      origin: this.origin ?? [0, 0, 0],
      positions: join(new Float32Array(firstVertex * 3), this.meshes.map((mesh) => mesh.positions)),
      indices: join(new Uint32Array(firstIndex), this.meshes.map((mesh) => mesh.indices)),
      shapes,
      objects: this.objects,
      storeys: this.storeysFromTheTop(),
    };
  }

  private storeysFromTheTop(): Storey[] {
    const edges = this.triangleCount <= MOST_TRIANGLES_WITH_EDGES ? this.edgesByStorey() : undefined;
    const storeys = [...this.storeys].map(([key, storey]) => ({
      key,
      name: storey ? (storey.name ?? `#${storey.id}`) : "In no storey",
      edges: Float32Array.from(edges?.get(key) ?? []),
      height: storey ? this.heightOf(storey) : -Number.MAX_VALUE,
    }));
    return storeys.sort((a, b) => b.height - a.height);
  }

  /** IFC4X3 leaves Elevation unset and has only the placement. */
  private heightOf(storey: Product): number {
    const Z_OF_TRANSLATION = 14;
    if (storey.elevation !== null || storey.placement === null) {
      return storey.elevation ?? 0;
    }
    return this.api.GetWorldTransformMatrix(this.model, storey.placement)[Z_OF_TRANSLATION] ?? 0;
  }

  private edgesByStorey(): Map<string, number[]> {
    const outlines = this.meshes.map(sharpEdges);
    const edges = new Map<string, number[]>();
    for (const object of this.objects.filter((it) => !it.isVoid)) {
      for (const part of object.parts) {
        const ends = new BufferAttribute(Float32Array.from(outlines[part.shape] ?? []), 3);
        for (const coordinate of ends.applyMatrix4(new Matrix4().fromArray(part.matrix)).array) {
          append(edges, object.storey, coordinate);
        }
      }
    }
    return edges;
  }
}

export function label(product: Product): string {
  return `#${product.id} ${product.entity} ${product.name?.slice(0, LONGEST_NAME) ?? ""}`.trim();
}

function isDrawable(placed: WebIfc.PlacedGeometry): boolean {
  return placed.geomType === WebIfc.GEOM_TRIANGLES && placed.flatTransformation.every((number) => Math.abs(number) < FARTHEST_METRES);
}

function isSound(mesh: Triangles): boolean {
  return mesh.indices.length > 0 && mesh.positions.every(Number.isFinite);
}

function sharpEdges({ positions, indices }: Triangles): ArrayLike<number> {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  geometry.setIndex(new BufferAttribute(indices, 1));
  return new EdgesGeometry(geometry, SHARP_DEGREES).getAttribute("position").array;
}

function join<Numbers extends Float32Array | Uint32Array>(whole: Numbers, pieces: Numbers[]): Numbers {
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}
