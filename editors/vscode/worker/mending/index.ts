// Rewrites what web-ifc would draw wrongly into records that mean the same and that it draws rightly.

import type { Scene } from "../../src/preview/messages";
import type { Records, StepRecord } from "../records";
import { mendMappedItem, mendOperator, mendPlacement } from "./axes";
import { Copy } from "./copy";
import { mendGridPlacements } from "./grids";
import { applyPnIndex, asSupertype, keepBodies } from "./items";
import { mendAsymmetricI, mendMirrored, mendTrapezium, mendZ } from "./profiles";

const MENDERS = new Map<string, (copy: Copy, record: StepRecord) => void>([
  ["IFCPRODUCTDEFINITIONSHAPE", keepBodies],
  ["IFCAXIS2PLACEMENT3D", mendPlacement],
  ["IFCCARTESIANTRANSFORMATIONOPERATOR3D", mendOperator],
  ["IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM", mendOperator],
  ["IFCMAPPEDITEM", mendMappedItem],
  ["IFCASYMMETRICISHAPEPROFILEDEF", mendAsymmetricI],
  ["IFCMIRROREDPROFILEDEF", mendMirrored],
  ["IFCTRAPEZIUMPROFILEDEF", mendTrapezium],
  ["IFCZSHAPEPROFILEDEF", mendZ],
  ["IFCBOXEDHALFSPACE", asSupertype("IFCHALFSPACESOLID", "Enclosure")],
  ["IFCSWEPTDISKSOLIDPOLYGONAL", asSupertype("IFCSWEPTDISKSOLID", "FilletRadius")],
  ["IFCPOLYGONALFACESET", applyPnIndex],
  ["IFCTRIANGULATEDFACESET", applyPnIndex],
]);

export function mend(records: Records, layouts: Scene["layouts"]): Records {
  const copy = new Copy(records, layouts);
  for (const record of records.values()) {
    MENDERS.get(record.entity)?.(copy, record);
  }
  mendGridPlacements(copy);
  return copy.records;
}
