// The products of a model and where they stand in the spatial tree. The positions of attributes hold in every release.

import * as WebIfc from "web-ifc";
import { append, reachable } from "./graph";
import { attributes, idsIn, stringIn, type Records, type StepRecord } from "./records";

const GLOBAL_ID = 0;
const NAME = 2;
const OBJECT_PLACEMENT = 5;
const REPRESENTATION = 6;
const ELEVATION = 9;
const RELATED_OBJECTS = 4;
const RELATING_TYPE = 5;
const REPRESENTATION_IDENTIFIER = 1;

const LONGEST_NAME = 120;

/** The relationships that put one product under another, with the attribute that holds each side. */
const TREE_LINKS = new Map([
  ["IFCRELAGGREGATES", { parent: 4, children: 5 }],
  ["IFCRELCONTAINEDINSPATIALSTRUCTURE", { parent: 5, children: 4 }],
  ["IFCRELNESTS", { parent: 4, children: 5 }],
  ["IFCRELVOIDSELEMENT", { parent: 4, children: 5 }],
  ["IFCRELFILLSELEMENT", { parent: 4, children: 5 }],
  ["IFCRELPROJECTSELEMENT", { parent: 4, children: 5 }],
  ["IFCRELADHERESTOELEMENT", { parent: 4, children: 5 }],
]);

function withSubtypes(...types: number[]): Set<number> {
  const releases = Object.values(WebIfc.InheritanceDef as Record<number, Record<number, number[] | undefined>>);
  return new Set(types.flatMap((type) => [type, ...releases.flatMap((subtypes) => subtypes[type] ?? [])]));
}

const PRODUCTS = withSubtypes(WebIfc.IFCPRODUCT);
const ELEMENTS = withSubtypes(WebIfc.IFCELEMENT);
const VOIDS = withSubtypes(
  WebIfc.IFCFEATUREELEMENTSUBTRACTION,
  WebIfc.IFCSPACE,
  WebIfc.IFCSPATIALZONE,
  WebIfc.IFCEXTERNALSPATIALELEMENT,
  WebIfc.IFCVIRTUALELEMENT,
);

export interface Product {
  id: number;
  entity: string;
  name: string | undefined;
  globalId: string | undefined;
  placement: number | undefined;
  representation: number | undefined;
  /** Of a storey that states it. */
  elevation: number | undefined;
  isElement: boolean;
  isVoid: boolean;
}

export class Building {
  readonly products = new Map<number, Product>();
  /** The openings of each element. */
  readonly openings = new Map<number, number[]>();
  /** The type of each product that has one. */
  readonly types = new Map<number, number>();
  private readonly parents = new Map<number, number[]>();
  private readonly assemblies = new Map<number, number[]>();

  constructor(
    private readonly api: WebIfc.IfcAPI,
    readonly records: Records,
  ) {
    const types = new Map<string, number>();
    for (const record of records.values()) {
      const type = types.get(record.entity) ?? api.GetTypeCodeFromName(record.entity);
      types.set(record.entity, type);
      if (PRODUCTS.has(type)) {
        this.products.set(record.id, this.product(record, type));
      } else {
        this.link(record);
      }
    }
  }

  private product(record: StepRecord, type: number): Product {
    const values = attributes(record);
    const elevation = Number.parseFloat(values[ELEVATION] ?? "");
    return {
      id: record.id,
      entity: this.api.GetNameFromTypeCode(type),
      name: this.decode(stringIn(values[NAME])),
      globalId: stringIn(values[GLOBAL_ID]),
      placement: idsIn(values[OBJECT_PLACEMENT])[0],
      representation: idsIn(values[REPRESENTATION])[0],
      elevation: Number.isFinite(elevation) ? elevation : undefined,
      isElement: ELEMENTS.has(type),
      isVoid: VOIDS.has(type),
    };
  }

  private decode(text: string | undefined): string | undefined {
    try {
      return text ? (this.api.DecodeText(text) as string) || text : undefined;
    } catch {
      // A wrong escape is shown as it is written.
      return text;
    }
  }

  private link(record: StepRecord): void {
    if (record.entity === "IFCRELDEFINESBYTYPE") {
      this.linkType(attributes(record));
    }
    const sides = TREE_LINKS.get(record.entity);
    if (!sides) {
      return;
    }
    const values = attributes(record);
    const [parent] = idsIn(values[sides.parent]);
    if (parent === undefined) {
      return;
    }
    for (const child of idsIn(values[sides.children])) {
      append(this.parents, child, parent);
      if (record.entity === "IFCRELAGGREGATES") {
        append(this.assemblies, child, parent);
      } else if (record.entity === "IFCRELVOIDSELEMENT") {
        append(this.openings, parent, child);
      }
    }
  }

  private linkType(values: string[]): void {
    const [type] = idsIn(values[RELATING_TYPE]);
    if (type !== undefined) {
      for (const object of idsIn(values[RELATED_OBJECTS])) {
        this.types.set(object, type);
      }
    }
  }

  /** The nearest storey above a product. */
  storeyOf(product: Product): Product | undefined {
    const above = reachable([product.id], (id) => this.parents.get(id) ?? []);
    return [...above].map((id) => this.products.get(id)).find((it) => it?.entity === "IfcBuildingStorey");
  }

  /** The elements that a product is a part of, such as the stair of a flight. */
  assembliesOf(id: number): number[] {
    const wholes = (part: number): number[] => this.assemblies.get(part) ?? [];
    const above = reachable([id], (part) => wholes(part).filter((whole) => this.products.get(whole)?.isElement));
    return [...above].slice(1);
  }

  /** An axis or a footprint alone promises nothing to draw. */
  hasBody(product: Product): boolean {
    const shape = product.representation === undefined ? undefined : this.records.get(product.representation);
    return (shape?.references ?? []).some((id) => {
      const representation = this.records.get(id);
      return representation !== undefined && stringIn(attributes(representation)[REPRESENTATION_IDENTIFIER]) === "Body";
    });
  }
}

export function label(product: Product): string {
  return `#${product.id} ${product.entity} ${product.name?.slice(0, LONGEST_NAME) ?? ""}`.trim();
}
