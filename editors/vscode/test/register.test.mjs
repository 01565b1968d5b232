import assert from "node:assert/strict";
import { test } from "node:test";
import { group, REGISTERS } from "../src/trees/register-entries.ts";

const row = (id, parent) => ({ id, entity: "IfcDocumentInformation", name: `D${id}`, parent: parent && { id: parent }, attached_to: [], superseded_by: [], files: [] });
const outline = (entry) => entry.label + (entry.children.length > 0 ? `(${entry.children.map(outline).join(" ")})` : "");
const tree = (...rows) => outline(group(REGISTERS[0], rows, "a.ifc"));

test("rows nest under their parents, wherever those stand", () => {
  assert.equal(tree(row(1, 2), row(2), row(3, 1), row(4, 99)), "Documents(D2(D1(D3)) D4)");
});

test("each row appears once, despite circles and repeated ids", () => {
  assert.equal(tree(row(1, 2), row(2, 1), row(3, 3), row(3), row(4, 1)), "Documents(D2(D1(D4)) D3)");
});
