// From a text and its findings to a picture, or to the reason why there is none.

import type { IfcAPI } from "web-ifc";
import type { Job, Notice, Outcome, Progress } from "../src/preview/messages";
import { Building, label, type Product } from "./building";
import { assess, type Finding } from "./damage";
import { Gaps } from "./gaps";
import { mend } from "./mending";
import { Ownership } from "./ownership";
import { PictureBuilder } from "./picture";
import { read, write, type StepRecord } from "./records";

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
  const findings = JSON.parse(job.findings) as Finding[];
  const { schema, records } = read(job.text);
  const building = new Building(api, records);
  const ownership = new Ownership(building);
  const { faults, unreadable, oversized } = assess(building, findings);
  const errors = findings.filter((it) => it.severity === "error").flatMap((it) => it.instance ?? []);
  const faulty = ownership.productsOf([...errors, ...unreadable]);
  const facts = { damage: faults.length, owners: ownership.owners(), faulty };
  if (faults.length > job.damageAllowed) {
    return { ...facts, notices: summary("The text is broken, so this is the last good picture:", faults) };
  }

  const mended = mend(records, unreadable);
  const model = open(api, schema, [...mended.values()]);
  const builder = new PictureBuilder(api, model, building);
  const gaps = new Gaps(api, mended, (item) => builder.hasMesh(item));
  const withIds = (ids: number[]): Product[] => ids.flatMap((id) => building.products.get(id) ?? []);
  const wanted = withIds(job.only ?? [...building.products.keys()]);
  const products = wanted.filter((it) => it.representation !== undefined && !unreadable.has(it.id));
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
    } else if (building.hasBody(product)) {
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
  return { ...facts, picture, notices };
}

function open(api: IfcAPI, schema: string | undefined, records: StepRecord[]): number {
  if (records.some((record) => record.id > HIGHEST_ID)) {
    throw new Error(`ids above #${HIGHEST_ID} are too large for web-ifc`);
  }
  // Shapes are much the same in all releases, and ifcls says if the name is wrong.
  const release = /^IFC(2X3|4X[123])/.exec(schema ?? "")?.[0] ?? "IFC4";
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
