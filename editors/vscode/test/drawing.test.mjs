// The packaged worker and server, without an editor.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { after, test } from "node:test";
import { Box3, Matrix4, Vector3 } from "three";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import { Mesher } from "../src/preview/mesher.ts";
import { changed, doublingModel, globalId, house, lineOf, proxy, shapeOf, slowModel, withRecords } from "./models.mjs";
import { houseWith, MENDED, NAMED } from "./shapes.mjs";

const extension = `${import.meta.dirname}/..`;
const NO_HURRY = { readingMs: 600_000, objectMs: 600_000 };
const mesher = new Mesher(`${extension}/dist/worker.js`, NO_HURRY);
const server = spawn(`${extension}/bin/ifcls`, ["server"]);
const connection = createProtocolConnection(server.stdout, server.stdin);
connection.listen();
await connection.sendRequest("initialize", { capabilities: {} });
after(() => {
  mesher.release();
  connection.dispose();
  server.kill();
});

async function job(text, damageAllowed = Infinity) {
  const uri = "untitled:model";
  await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "ifc", version: 1, text } });
  return { damageAllowed, scene: await connection.sendRequest("ifcls/scene", { textDocument: { uri } }) };
}

async function draw(text, damageAllowed) {
  const given = await job(text, damageAllowed);
  return { ...given.scene, ...(await mesher.run(given, new AbortController().signal, () => undefined)) };
}

const objectIn = (picture, id) => picture.objects.find((object) => object.id === id);
const said = (outcome) => outcome.notices.map((notice) => notice.text).join("\n");
const sorted = (ids) => ids.toSorted((a, b) => a - b);

function boxOf(picture, id) {
  const box = new Box3();
  for (const part of objectIn(picture, id).parts) {
    const { firstVertex, vertexCount } = picture.shapes[part.shape];
    const positions = picture.positions.subarray(firstVertex * 3, (firstVertex + vertexCount) * 3);
    box.union(new Box3().setFromArray(positions).applyMatrix4(new Matrix4().fromArray(part.matrix)));
  }
  return box.translate(new Vector3(...picture.origin));
}

/** East, north and up, in metres. */
function sizeOf(picture, id) {
  const { x, y, z } = boxOf(picture, id).getSize(new Vector3());
  return [x, z, y].map((length) => Number(length.toFixed(3)));
}

test("the example has no faults, and all of it is drawn", async () => {
  const { picture, notices, faulty } = await draw(house);
  assert.deepEqual([notices, faulty], [[], []]);
  assert.equal(picture.objects.filter((object) => !object.isVoid).length, 16);
  assert.deepEqual(sizeOf(picture, 100), [8, 0.3, 2.8]);
  assert.deepEqual(picture.storeys.map((storey) => storey.name), ["Upper floor", "Ground floor"]);
  assert.equal(objectIn(picture, 562).storey, picture.storeys[0].key, "an opening is in the storey of its wall");
});

test("storeys without an Elevation are ordered by their placement", async () => {
  const { picture } = await draw(changed(".ELEMENT.,3.)", ".ELEMENT.,$)"));
  assert.deepEqual(picture.storeys.map((storey) => storey.name), ["Upper floor", "Ground floor"]);
});

test("the way a text is laid out does not matter", async () => {
  const texts = {
    "CRLF and a byte order mark": `\uFEFF${house.replaceAll("\n", "\r\n")}`,
    "one line": house.replaceAll("\n", ""),
    "spaces and breaks": house.replaceAll("=IFC", " = IFC").replaceAll(",#", ",\n  #"),
    "mixed case": house.replaceAll("IFCEXTRUDEDAREASOLID", "IfcExtrudedAreaSolid"),
    comments: changed("#106=IFCEXTRUDEDAREASOLID(", "/* #106=IFCWALL(); it's old */ #106 /**/ =IFCEXTRUDEDAREASOLID(/* #1, */"),
    strings: changed("'South wall'", String.raw`'#104=A(); /* it''s, \S\' \\'`),
  };
  for (const [layout, text] of Object.entries(texts)) {
    const { picture, notices } = await draw(text);
    assert.deepEqual([sizeOf(picture, 100), picture.objects.length, notices], [[8, 0.3, 2.8], 21, []], layout);
  }
});

test("names are decoded, and lengths are in metres", async () => {
  const inMillimetres = changed(".LENGTHUNIT.,$", ".LENGTHUNIT.,.MILLI.", changed("#147,#21,#22,2.8", "#147,#21,#22,2800."));
  const { picture } = await draw(changed("North wall", "Fa\\X2\\00E7\\X0\\ade", inMillimetres));
  assert.equal(objectIn(picture, 140).label, "#140 IfcWall Façade");
  assert.equal(sizeOf(picture, 140)[2], 2.8);
});

test("map coordinates lose no precision", async () => {
  const records = ["#900=IFCAXIS2PLACEMENT3D(#901,$,$);", "#901=IFCCARTESIANPOINT((500000.,5500000.,0.));"];
  const { picture } = await draw(withRecords(records, changed("#31=IFCLOCALPLACEMENT($,#21)", "#31=IFCLOCALPLACEMENT($,#900)")));
  const east = (id) => Math.fround(objectIn(picture, id).parts[0].matrix[12]);
  assert.equal(Math.round(picture.origin[0]), 500004);
  assert.equal((east(120) - east(160)).toFixed(4), "7.7000");
});

test("walls that share a shape keep their own openings", async () => {
  const { picture } = await draw(changed("#141,#144,", "#141,#104,"));
  const triangles = (id) => picture.shapes[objectIn(picture, id).parts[0].shape].indexCount / 3;
  assert.equal(triangles(140), 12);
  assert.ok(triangles(100) > 12);
});

test("a record belongs to the one object that uses it", async () => {
  const { ids, owners } = (await draw(house)).owners;
  const cases = {
    "the wall itself": [100, 100],
    "its placement, though openings are placed in it": [101, 100],
    "a point of its profile": [109, 100],
    "its style": [110, 100],
    "the placement of a storey": [39, 36],
    "a property of the door alone": [702, 410],
    "a document of the door alone": [803, 410],
    "a property of many": [700, undefined],
    "a profile of two walls": [127, undefined],
    "the context": [9, undefined],
  };
  for (const [what, [id, owner]] of Object.entries(cases)) {
    assert.equal(owners[ids.indexOf(id)], owner, what);
  }
});

test("an error marks the objects that its record belongs to, and they are still drawn", async () => {
  const cases = [
    ["#104,$,.SOLIDWALL.", "#104,$,.SOLID.", [100]],
    ["IFCLABEL('EI30')", "'EI30'", [410]],
    ["#128,5.4,", "#128,5,", [120, 160]],
  ];
  for (const [before, after, expected] of cases) {
    const { picture, faulty } = await draw(changed(before, after), 0);
    assert.deepEqual([sorted(faulty), picture.objects.length], [expected, 21], after);
  }
});

test("the parts of an assembly know it, and share its errors", async () => {
  const assembly = `#900=IFCELEMENTASSEMBLY(${globalId(900)},$,$,$,$,$,$,$,$,.WRONG.);`;
  const whole = `#901=IFCRELAGGREGATES(${globalId(901)},$,$,$,#900,(#902));`;
  const { picture, faulty } = await draw(withRecords([assembly, whole, proxy(902, 144)], changed("(#100,#120,#140,#160,#180,", "(#900,#100,#120,#140,#160,#180,")));
  assert.deepEqual(objectIn(picture, 902).wholes, [900, 34]);
  assert.deepEqual(faulty, [900, 902]);
});

test("a broken text gives no picture after a good one, and the best there is as the first", async () => {
  for (const broken of ["#107,#21,#22,", "#107,#21,#22,$)", "#7777,#21,#22,2.8)", "#20,#21,#22,2.8)", "#107,#21,'#22,2.8)"]) {
    const text = changed("#107,#21,#22,2.8)", broken);
    const later = await draw(text, 0);
    assert.equal(later.picture, undefined, broken);
    assert.match(said(later), /last good picture/);
    assert.deepEqual([later.notices[0].place, later.faulty], [{ line: lineOf("#106=") }, [100]], broken);

    const first = await draw(text);
    assert.match(said(first), /may be incomplete/);
    assert.deepEqual(sizeOf(first.picture, 140), [8, 0.3, 2.8], broken);
    assert.ok((await draw(text, first.faults.length)).picture, "old damage does not stop later pictures");
  }
});

test("what web-ifc would draw wrongly is mended", async () => {
  const { picture, notices } = await draw(houseWith(MENDED));
  assert.deepEqual(notices, []);
  for (const { id, box, records } of MENDED) {
    const { min, max } = boxOf(picture, id);
    const corners = [min.x, -max.z, min.y, max.x, -min.z, max.y];
    assert.ok(corners.every((number, index) => Math.abs(number - box[index]) < 1e-3), `${records[0]} is at ${corners}`);
  }
});

test("what cannot be mended is named", async () => {
  for (const named of NAMED) {
    assert.equal(said(await draw(houseWith([named]))), named.notice);
  }
  const onItself = await draw(changed("$,$,$,$,#37,$,(#1011", "$,$,$,$,#1103,$,(#1011", houseWith(MENDED.slice(0, 1))));
  assert.match(said(onItself), /Drawn wrongly: #1100 .* without #1103 IfcGridPlacement/);
});

test("circles are named", async () => {
  const circles = {
    placements: changed("#33=IFCLOCALPLACEMENT(#31", "#33=IFCLOCALPLACEMENT(#101"),
    "mapped items": changed("(#503,#506)", "(#503,#512)"),
    openings: changed("$,#100,#400)", "$,#100,#100)"),
    booleans: withRecords(["#900=IFCBOOLEANRESULT(.UNION.,#900,#146);", ...shapeOf(901, 900, "CSG"), proxy(903, 901)]),
  };
  for (const [kind, text] of Object.entries(circles)) {
    const outcome = await draw(text);
    assert.match(said(outcome), /the references of #\d+ lead back to it in a circle/, kind);
    assert.ok(objectIn(outcome.picture, 140), kind);
  }
});

test("what is no model, or has no shapes, says so", async () => {
  assert.match(said(await draw("")), /nothing is drawn: this file is empty/);
  assert.match(said(await draw('<?xml version="1.0"?><ifcXML/>')), /nothing is drawn: this is XML/);
  assert.match(said(await draw(house.replace(/^#[1-9]\d\d=.*\n|^#4[34]=.*\n/gm, ""))), /There is nothing to draw/);
  await assert.rejects(draw(house.replaceAll("#100", "#5000000000")), /too large for web-ifc/);
});

test("a shape that doubles forty times is left out", async () => {
  const outcome = await draw(doublingModel(40));
  assert.deepEqual([said(outcome), outcome.picture.objects.length], ["Too large to draw: #9003 IfcBuildingElementProxy Proxy", 21]);
});

test("a huge model is drawn in part", async () => {
  const copies = Array.from({ length: 30 }, (_, copy) => proxy(9100 + copy, 9001));
  const outcome = await draw(withRecords(copies, doublingModel(11)));
  assert.match(said(outcome), /too large to draw in full. The picture ends at object 46 of 52/);
});

test("an object that crashes web-ifc is left out", async () => {
  const chain = Array.from({ length: 50_000 }, (_, link) => `#${10_000 + link}=IFCBOOLEANRESULT(.UNION.,#${link ? 9999 + link : 146},#126);`);
  const outcome = await draw(withRecords([...chain, ...shapeOf(901, 59_999, "CSG"), proxy(903, 901)]));
  assert.deepEqual([said(outcome), outcome.picture.objects.length], ["No mesh could be made of #903 IfcBuildingElementProxy Proxy", 21]);
});

test("meshing can be given up, and works again afterwards", async () => {
  const drawing = new AbortController();
  const stopAtFirstCopy = ({ id }) => id === 3000 && drawing.abort();
  await assert.rejects(mesher.run(await job(slowModel()), drawing.signal, stopAtFirstCopy), { id: 3000 });
  assert.equal((await draw(house)).picture.objects.length, 21);
});

test("a worker that stays silent is given up", async () => {
  const stall = async (script, patience) => {
    const stuck = new Mesher(new URL(`data:text/javascript,${script};for(;;);`), { ...NO_HURRY, ...patience });
    return stuck.run(await job(house), new AbortController().signal, () => undefined);
  };
  await assert.rejects(stall("", { readingMs: 1 }), { message: /no progress/, id: undefined });
  const startObject = 'import{parentPort}from"node:worker_threads";parentPort.postMessage({kind:"progress",progress:{id:7}})';
  await assert.rejects(stall(startObject, { objectMs: 1 }), { message: /no progress/, id: 7 });
});
