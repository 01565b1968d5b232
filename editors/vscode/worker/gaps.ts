// Finds the objects that are drawn, but not as their records say.

import type { IfcAPI } from "web-ifc";
import type { Notice, Product } from "../src/preview/messages";
import { reachable, reversed, type Links } from "./graph";
import { label } from "./picture";
import type { Records } from "./records";

/** Between a product and the items that make up its body. */
const HOLDERS = new Set(["IFCPRODUCTDEFINITIONSHAPE", "IFCSHAPEREPRESENTATION", "IFCMAPPEDITEM", "IFCREPRESENTATIONMAP"]);
const NO_ITEMS = /^IFC(GEOMETRICREPRESENTATION(SUB)?CONTEXT|AXIS2PLACEMENT|CARTESIANTRANSFORMATIONOPERATOR)/;

/** The id in a line of web-ifc's log that says that it has passed over a record. */
export function passedOverIn(line: string): number | undefined {
  const id = /unexpected \w+ type (\d+)/i.exec(line)?.[1];
  return id === undefined ? undefined : Number(id);
}

export class Gaps {
  private readonly probed = new Set<number>();
  private readonly meshless = new Set<number>();

  constructor(
    private readonly api: IfcAPI,
    private readonly records: Records,
    private readonly hasMesh: (item: number) => boolean,
  ) {}

  /** A product with fewer different meshes than items has its items meshed singly, to see which gave none. */
  inspect(product: Product, meshCount: number): void {
    const entityOf = (id: number): string => this.records.get(id)?.entity ?? "";
    const held: Links = (id) => (HOLDERS.has(entityOf(id)) ? (this.records.get(id)?.references ?? []) : []);
    const all = reachable(product.representation === null ? [] : [product.representation], held);
    const items = [...all].filter((id) => this.records.has(id) && !HOLDERS.has(entityOf(id)) && !NO_ITEMS.test(entityOf(id)));
    if (meshCount >= items.length) {
      return;
    }
    for (const item of items.filter((id) => !this.probed.has(id))) {
      this.probed.add(item);
      if (!this.hasMesh(item)) {
        this.meshless.add(item);
      }
    }
  }

  /** One for each of these products whose shape or placement has a record that web-ifc passed over or made nothing of. */
  notices(products: Product[], passedOver: Set<number>): Notice[] {
    const causes = [...passedOver, ...this.meshless];
    if (causes.length === 0) {
      return [];
    }
    const references: Links = (id) => this.records.get(id)?.references ?? [];
    const users = reversed(reachable(products.map(({ id }) => id), references), references);
    const causeOf = new Map(causes.map((id) => [id, id]));
    for (const [id, cause] of causeOf) {
      for (const user of users(id).filter((it) => !causeOf.has(it))) {
        causeOf.set(user, cause);
      }
    }
    return products.flatMap((product) => {
      const cause = this.records.get(causeOf.get(product.id) ?? NaN);
      if (!cause) {
        return [];
      }
      const entity = this.api.GetNameFromTypeCode(this.api.GetTypeCodeFromName(cause.entity));
      return { text: `${label(product)}, without #${cause.id} ${entity}`, place: { id: cause.id } };
    });
  }
}
