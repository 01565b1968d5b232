// Several models of one project, a schema of one's own, declarations and colours.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { changed, lineOf, withRecords } from "./models.mjs";
import { start, WITHOUT_HINTS } from "./workbench.mjs";

const model = (schema, records) =>
  `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('${schema}'));\nENDSEC;\nDATA;\n${records.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;

const COLUMN = "2FZwrRsSj6dw5bS8PtA9KE";
const frame = model("IFC4", [
  "#1=IFCDOCUMENTINFORMATION('A-101','Floor plans',$,$,$,$,$,'C',$,$,$,$,$,$,$,$,$);",
  `#2=IFCCOLUMN('${COLUMN}',$,'Corner post',$,$,$,$,$,$);`,
  "#3=IFCDOCUMENTREFERENCE('plans/s-201.pdf','S-201','Frame',$,$);",
]);
const linked = withRecords([
  `#900=IFCDOCUMENTREFERENCE('frame.ifc','${COLUMN}','Post',$,$);`,
  "#901=IFCDOCUMENTREFERENCE('plans/s-201.pdf','S-201','Frame',$,$);",
  "#902=IFCRELASSOCIATESDOCUMENT('1FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#100),#900);",
  "#903=IFCRELASSOCIATESDOCUMENT('3FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#100),#901);",
]);
const settings = { ...WITHOUT_HINTS, "files.autoSave": "off", "files.refactoring.autoSave": false };
const viewport = { width: 1600, height: 1000 };

describe("a federation in VS Code", () => {
  let code;
  const seeWarnings = (count) => code.see(`[id="status.problems"] a${count > 0 ? `[aria-label*="Warnings: ${count}"]` : ':not([aria-label*="Warnings"])'}`);

  before(async () => {
    const files = { "house.ifc": linked, "frame.ifc": frame, "plans/s-201.pdf": "", "ifcls.toml": 'federation = ["*.ifc"]' };
    code = await start({ files, settings, viewport });
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("a disagreement with an unopened model follows typing and the disk", async () => {
    await seeWarnings(1);
    const column = linked.split("\n")[lineOf("#800=") - 1].indexOf("'B'") + 2;
    await code.goTo(lineOf("#800="), column);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", /A-101 is 'B' here, but 'C' in frame\.ifc #1.*frame\.ifc\(8, 1\)/s);
    await code.page.keyboard.press("Escape");
    await code.goTo(lineOf("#800="), column);
    await code.page.keyboard.press("Delete");
    await code.page.keyboard.type("C");
    await seeWarnings(0);
    code.write("frame.ifc", changed("'C'", "'D'", frame));
    await seeWarnings(1);
    code.write("frame.ifc", frame);
    await seeWarnings(0);
  });

  test("workspace symbols search the other model", async () => {
    await code.page.keyboard.press("F1");
    await code.page.locator(".quick-input-box input:visible").fill("#Corner");
    await code.see(".quick-input-list .monaco-list-row", "Corner post");
    await code.page.keyboard.press("Escape");
  });

  test("renaming a folder updates the locations in both models", async () => {
    await code.page.locator(".explorer-folders-view .monaco-list-row", { hasText: "plans" }).click();
    await code.page.keyboard.press("F2");
    const input = code.page.locator(".explorer-folders-view input");
    await input.fill("issued");
    await input.press("Enter");
    await code.page.locator(".monaco-dialog-box .monaco-button", { hasText: "OK" }).click();
    await code.see(".explorer-folders-view .monaco-list-row", "issued");
    await code.open("frame.ifc");
    await code.see(".view-line", "'issued/s-201.pdf'");
    await code.open("house.ifc");
    await code.goTo(lineOf("#901=", linked), 1);
    await code.see(".view-line", /#901=.*'issued\/s-201\.pdf'/);
  });

  test("a location leads to the object in the other model", async () => {
    await code.goTo(lineOf("#900=", linked), 30);
    await code.page.keyboard.press("F12");
    await code.see(".tab.active", "frame.ifc");
    await code.see(".statusbar-item", "Ln 9, Col 1");
  });

  test("references on a document list the other model", async () => {
    await code.goTo(lineOf("#800="), 2, "house.ifc");
    await code.command("References: Find All References");
    await code.see(".sidebar .monaco-list-row", "frame.ifc");
  });
});

describe("declarations and colours in VS Code", () => {
  let code;
  const draft = "SCHEMA DRAFT;\nUSE FROM IFC4;\nENTITY IfcGreenWall SUBTYPE OF (IfcWall);\n  Plants : SET OF IfcLabel;\nEND_ENTITY;\nEND_SCHEMA;\n";
  const records = [
    "#1=IFCGREENWALL('0FZwrRsSj6dw5bS8PtA9KE',$,'North',$,$,$,$,$,$,('Ivy'));",
    "#2=IFCWALL('1FZwrRsSj6dw5bS8PtA9KE',$,'South',$,$,$,$,$,$);",
    "#3=IFCCOLOURRGB($,0.8,0.4,0.2);",
  ];

  before(async () => {
    const files = { "draft.ifc": model("DRAFT", records), "own.exp": draft, "ifcls.toml": 'schemas = ["own.exp"]' };
    code = await start({ files, settings, viewport });
    await code.see(".statusbar-item", "DRAFT · 3 instances");
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("a colour is shown, and the picker writes its numbers", async () => {
    await code.seeErrors(0);
    const swatch = code.page.locator(".colorpicker-color-decoration");
    await swatch.waitFor();
    assert.equal(await swatch.evaluate((element) => globalThis.getComputedStyle(element).backgroundColor), "rgb(204, 102, 51)");
    await swatch.click();
    await code.page.locator(".colorpicker-body .saturation-wrap").click({ position: { x: 20, y: 20 } });
    await code.see(".view-line", /^#3=IFCCOLOURRGB\(\$,\s(?!0\.8,0\.4,0\.2)[\d.]+,[\d.]+,[\d.]+\);$/);
    await code.page.keyboard.press("Escape");
  });

  test("references on an entity's name list its instances", async () => {
    await code.goTo(9, 7, "draft.ifc");
    await code.command("References: Find All References");
    await code.see(".sidebar", "2 results in 1 file");
  });

  test("an entity leads to the user's schema, and on to the read-only page and its types", async () => {
    await code.goTo(8, 7, "draft.ifc");
    await code.page.keyboard.press("F12");
    await code.see(".tab.active", "own.exp");
    await code.see(".statusbar-item", "Ln 3, Col 8");
    await code.goTo(3, 36);
    await code.page.keyboard.press("F12");
    await code.see(".tab.active", "IFC4.exp");
    await code.see(".view-line", /ENTITY\sIfcWall\sSUBTYPE/);
    await code.page.keyboard.type("x");
    await code.see(".monaco-editor-overlaymessage", /read-only/);
    await code.page.keyboard.press("End");
    await code.page.keyboard.press("ArrowLeft");
    await code.page.keyboard.press("ArrowLeft");
    await code.page.keyboard.press("F12");
    await code.see(".view-line", /ENTITY\sIfcBuildingElement\sABSTRACT/);
  });

  test("the model follows the saved schema", async () => {
    await code.open("draft.ifc");
    code.write("own.exp", changed("  Plants", "  Height : REAL;\n  Plants", draft));
    await code.seeErrors(1);
  });
});
