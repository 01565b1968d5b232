// From a scene to a picture, or to the reason why there is none.

import type { IfcAPI } from "web-ifc";
import type { Job, Notice, Outcome, Product, Progress } from "../src/preview/messages";
import { Gaps } from "./gaps";
import { mend } from "./mending";
import { label, PictureBuilder } from "./picture";
import { recordsOf, write, type StepRecord } from "./records";

const HIGHEST_ID = 2 ** 32 - 1;
const CIRCLE_SEGMENTS = 24;

type Report = (progress: Progress) => void;

interface Engine {
  api: IfcAPI;
  /** Fills with the records that web-ifc does not understand, as it meets them. */
  passedOver: Set<number>;
}

/** `failed` are the products on which web-ifc has already failed with this text. */
export function draw({ api, passedOver }: Engine, job: Job, failed: number[], report: Report): Outcome {
  const { scene } = job;
  const { faults, oversized } = scene;
  if (faults.length > job.damageAllowed) {
    return { notices: summary("The text is broken, so this is the last good picture:", faults) };
  }

  const mended = mend(recordsOf(scene), scene.layouts);
  const byId = new Map(scene.products.map((product) => [product.id, product]));
  const model = open(api, scene.schema, [...mended.values()]);
  const builder = new PictureBuilder(api, model, byId);
  const gaps = new Gaps(api, mended, (item) => builder.hasMesh(item));
  const withIds = (ids: number[]): Product[] => ids.flatMap((id) => byId.get(id) ?? []);
  const wanted = job.only ? withIds(job.only) : scene.products;
  const products = wanted.filter((it) => it.representation !== null);
  const skipped = new Set([...oversized, ...failed]);
  const drawn: Product[] = [];
  const missing: Product[] = [];
  const notices: Notice[] = [];
  for (const [done, product] of products.entries()) {
    if (skipped.has(product.id)) {
      continue;
    }
    report({ done, total: products.length, id: product.id });
    const meshCount = builder.add(product);
    if (builder.isFull) {
      notices.push({ text: `The model is too large to draw in full. The picture ends at object ${done + 1} of ${products.length}.` });
      break;
    }
    if (meshCount > 0) {
      drawn.push(product);
      gaps.inspect(product, meshCount);
    } else if (product.hasBody) {
      missing.push(product);
    }
  }
  const picture = builder.finish();
  api.CloseModel(model);

  const isEmpty = picture.objects.length === 0;
  notices.push(
    ...summary(`The text is broken, so ${isEmpty ? "nothing is drawn" : "the picture may be incomplete"}:`, faults),
    ...summary("Too large to draw:", withIds(oversized).map(mention)),
    ...summary("No mesh could be made of", [...withIds(failed), ...missing].map(mention)),
    ...summary("Drawn wrongly:", gaps.notices(drawn, passedOver)),
  );
  if (isEmpty && notices.length === 0 && !job.only) {
    notices.push({ text: "There is nothing to draw: no object has a solid or a surface as its Representation." });
  }
  return { picture, notices };
}

function open(api: IfcAPI, schema: string, records: StepRecord[]): number {
  if (records.some((record) => record.id > HIGHEST_ID)) {
    throw new Error(`ids above #${HIGHEST_ID} are too large for web-ifc`);
  }
  const release = schema.replace(/_.*/, "");
  const model = api.OpenModel(new TextEncoder().encode(write(release, records)), { CIRCLE_SEGMENTS });
  if (model < 0) {
    throw new Error("web-ifc cannot read the text");
  }
  return model;
}

function mention(product: Product): Notice {
  return { text: label(product), place: { id: product.id } };
}

/** The first of the cases, and how many follow. */
function summary(heading: string, cases: Notice[]): Notice[] {
  const more = cases.length > 1 ? ` (and ${cases.length - 1} more)` : "";
  return cases.slice(0, 1).map((first) => ({ text: `${heading} ${first.text}${more}`, place: first.place }));
}
