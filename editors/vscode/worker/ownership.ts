// Works out which products a record belongs to: their placement, shape, styles, properties, type and material.

import type { Owners } from "../src/preview/messages";
import type { Building } from "./building";
import { append, reachable, reversed, type Links } from "./graph";
import { attributes, idsIn, type StepRecord } from "./records";

/** Records that belong to what they point at, with the attribute that does the pointing. */
const ATTACHMENTS = new Map([
  ["IFCSTYLEDITEM", 0],
  ["IFCINDEXEDCOLOURMAP", 0],
  ["IFCSHAPEASPECT", 4],
  ["IFCMATERIALDEFINITIONREPRESENTATION", 3],
  ["IFCRELDEFINESBYPROPERTIES", 4],
  ["IFCRELDEFINESBYTYPE", 4],
  ["IFCRELVOIDSELEMENT", 5],
  ["IFCRELFILLSELEMENT", 5],
]);
const RELATED_OBJECTS = 4;

/** These describe the whole model, whoever refers to them. */
const COMMON = new Set(["IFCOWNERHISTORY", "IFCGEOMETRICREPRESENTATIONCONTEXT", "IFCGEOMETRICREPRESENTATIONSUBCONTEXT"]);

function attachedTo(record: StepRecord): number[] {
  const attribute = record.entity.startsWith("IFCRELASSOCIATES") ? RELATED_OBJECTS : ATTACHMENTS.get(record.entity);
  return attribute === undefined ? [] : idsIn(attributes(record)[attribute]);
}

export class Ownership {
  /** What belongs to each record at first hand. */
  private readonly belongings = new Map<number, number[]>();
  private readonly links: Links = (id) => this.belongings.get(id) ?? [];

  constructor(private readonly building: Building) {
    const { records, products } = building;
    const canBelong = (id: number): boolean => {
      const record = records.get(id);
      return record !== undefined && !products.has(id) && !COMMON.has(record.entity);
    };
    for (const record of records.values()) {
      const holders = new Set(attachedTo(record));
      for (const holder of holders) {
        append(this.belongings, holder, record.id);
      }
      for (const id of record.references) {
        // The placement that another is relative to stays with its own product.
        const isParentPlacement = isPlacement(record) && isPlacement(records.get(id));
        if (canBelong(id) && !holders.has(id) && !isParentPlacement) {
          append(this.belongings, record.id, id);
        }
      }
    }
  }

  /** The records that belong to exactly one product, each product included. */
  owners(): Owners {
    const SHARED = -1;
    const ownerOf = new Map<number, number>();
    for (const product of this.building.products.keys()) {
      const pending = [product];
      for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
        const known = ownerOf.get(id);
        // All below a shared record is shared already, so no record is entered more than twice.
        if (known === product || known === SHARED) {
          continue;
        }
        ownerOf.set(id, known === undefined ? product : SHARED);
        for (const next of this.links(id)) {
          pending.push(next);
        }
      }
    }
    const sole = [...ownerOf].filter(([, owner]) => owner !== SHARED);
    return { ids: Float64Array.from(sole, ([id]) => id), owners: Float64Array.from(sole, ([, owner]) => owner) };
  }

  /** The products that any of these records belongs to, alone or with others, and the parts of those products. */
  productsOf(ids: number[]): number[] {
    if (ids.length === 0) {
      return [];
    }
    const holders = reachable(ids, reversed(this.belongings.keys(), this.links));
    const isHolder = (id: number): boolean => holders.has(id);
    return [...this.building.products.keys()].filter((id) => isHolder(id) || this.building.assembliesOf(id).some(isHolder));
  }
}

function isPlacement(record: StepRecord | undefined): boolean {
  return record !== undefined && /^IFC(LOCAL|GRID|LINEAR)PLACEMENT$/.test(record.entity);
}
