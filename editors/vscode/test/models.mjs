// The example house, and variations on it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const house = readFileSync(`${import.meta.dirname}/../../../examples/house.ifc`, "utf8");

export const lineOf = (start, text = house) => text.split("\n").findIndex((line) => line.startsWith(start)) + 1;

export function changed(before, after, text = house) {
  assert.ok(text.includes(before), `the model has no ${before}`);
  return text.replace(before, () => after);
}

export const withRecords = (records, text = house) => changed("ENDSEC;\nEND-ISO", `${records.join("\n")}\nENDSEC;\nEND-ISO`, text);

export const globalId = (id) => `'1${String(id).padStart(21, "0")}'`;

export const proxy = (id, shape) => `#${id}=IFCBUILDINGELEMENTPROXY(${globalId(id)},$,'Proxy',$,$,#35,#${shape},$,$);`;

export const shapeOf = (id, item, type) => [
  `#${id}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 1}));`,
  `#${id + 1}=IFCSHAPEREPRESENTATION(#9,'Body','${type}',(#${item}));`,
];

/** The house with a chimney, a better door and a thicker base, and without its east gable and the window in it. */
export const revisedHouse = withRecords(
  [
    `#900=IFCCHIMNEY(${globalId(900)},$,'Chimney',$,$,#901,#902,$,$);`,
    "#901=IFCLOCALPLACEMENT(#35,#905);",
    ...shapeOf(902, 904, "SweptSolid"),
    "#904=IFCEXTRUDEDAREASOLID(#907,#21,#22,7.5);",
    "#905=IFCAXIS2PLACEMENT3D(#906,$,$);",
    "#906=IFCCARTESIANPOINT((2.,2.,0.));",
    "#907=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.8,0.8);",
  ],
  house
    .replace(/^#(26[0-6]|270|56\d)=.*\n/gm, "")
    .replace(/,#(260|560)\b/g, "")
    .replace("#540,#550),#34)", "#540,#550,#900),#34)")
    .replace("'EI30'", "'EI60'")
    .replace("#187,#21,#22,0.25", "#187,#21,#22,0.24"),
);

/** Copies of a wall with many round holes, which take far longer to mesh than any test waits. */
export function slowModel() {
  const records = ["#1000=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.05);"];
  let solid = 146;
  for (let hole = 1; hole <= 30; hole++) {
    const id = 1000 + hole * 10;
    records.push(
      `#${id}=IFCCARTESIANPOINT((${(hole * 0.25).toFixed(2)},1.,1.));`,
      `#${id + 1}=IFCAXIS2PLACEMENT3D(#${id},#25,#23);`,
      `#${id + 2}=IFCEXTRUDEDAREASOLID(#1000,#${id + 1},#22,2.);`,
      `#${id + 3}=IFCBOOLEANRESULT(.DIFFERENCE.,#${solid},#${id + 2});`,
    );
    solid = id + 3;
  }
  records.push(...shapeOf(2000, solid, "CSG"), ...Array.from({ length: 2000 }, (_, copy) => proxy(3000 + copy, 2000)));
  return withRecords(records);
}

/** The house with a shape that maps the one below it twice, at each of so many levels. */
export function doublingModel(levels) {
  const records = [];
  let map = 501;
  for (let level = 1; level <= levels; level++) {
    const id = 1000 + level * 10;
    records.push(
      `#${id}=IFCMAPPEDITEM(#${map},#513);`,
      `#${id + 1}=IFCMAPPEDITEM(#${map},#513);`,
      `#${id + 2}=IFCSHAPEREPRESENTATION(#9,'Body','MappedRepresentation',(#${id},#${id + 1}));`,
      `#${id + 3}=IFCREPRESENTATIONMAP(#21,#${id + 2});`,
    );
    map = id + 3;
  }
  return withRecords([...records, `#9000=IFCMAPPEDITEM(#${map},#513);`, ...shapeOf(9001, 9000, "MappedRepresentation"), proxy(9003, 9001)]);
}
