// Selecting objects, seeing what has changed, and the problems of the files beside a model.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, describe, test } from "node:test";
import { changed, globalId, house, lineOf, revisedHouse, withRecords } from "./models.mjs";
import { previewIn } from "./preview-page.mjs";
import { checkout, followRow, start, WITHOUT_HINTS } from "./workbench.mjs";

const settings = { ...WITHOUT_HINTS, "files.autoSave": "off", "editor.minimap.enabled": false };
const fireDoors = readFileSync(`${checkout}/examples/fire-doors.ids`, "utf8");
const groups = withRecords(Array.from({ length: 300 }, (_, index) => `#${1000 + index}=IFCGROUP(${globalId(index)},$,'Crew',$,$);`));
const PANEL_ROW = ".part.panel .monaco-list-row";

describe("selecting and comparing in VS Code", () => {
  let code;
  let preview;
  const row = (text) => code.page.locator(`${PANEL_ROW}:visible`, { hasText: text }).first();
  const seeMessage = (text) => code.see(".part.panel .message", text);
  const seeLine = (start, text) => code.see(".statusbar-item", `Ln ${lineOf(start, text)}, Col 1`);
  const input = () => code.page.locator(".quick-input-box input:visible");

  before(async () => {
    const files = { "house.ifc": house, "groups.ifc": groups, "revised.ifc": revisedHouse };
    code = await start({ files, committed: { "revised.ifc": house }, settings, viewport: { width: 1280, height: 900 } });
    preview = previewIn(code);
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("Go to Instance takes a selector", async () => {
    await code.goToInstance('IfcWindow, storey="Upper floor"', "Bedroom window");
    await seeLine("#560=");
  });

  test("a mistake in a selector is shown where it stands, and Enter selects it", async () => {
    await code.command("IFC: Open Preview");
    await preview.pixels(({ drawn }) => drawn.count > 10_000);
    await code.command("IFC: Select Objects");
    await code.see(".quick-input-title", "Select Objects");
    await input().fill('IfcWal, storey="Ground floor"');
    await code.see(".quick-input-message", /▶IfcWal◀, storey.*IfcWall/);
    await input().press("Enter");
    await code.page.waitForFunction((box) => box.selectionStart === 0 && box.selectionEnd === 6, await input().elementHandle());
    await code.page.keyboard.insertText("IfcWall");
    await code.see(".quick-input-message", "4 objects");
  });

  test("the selection leads to records, and is coloured in the preview", async () => {
    await input().press("Enter");
    await seeMessage('4 objects in house.ifc: IfcWall, storey="Ground floor"');
    await preview.pixels(({ selected }) => selected.count > 3000);
    await followRow(row("North wall"), lineOf("#140="));
  });

  test("all of it is edited as one step to undo", async () => {
    await code.command("IFC: Edit Selected Objects");
    await code.choose("Edit 4 objects", "Set", "Set a field");
    await code.answer(/^The field/, "Tag");
    await code.answer(/^The value/, "W-9");
    await code.see(".notification-toast", /Changed 4/);
    await code.see(".view-line", /'North.wall'.*'W-9'/);
    await code.goTo(lineOf("#100="), 1, "house.ifc");
    await code.see(".view-line", /'South.wall'.*'W-9'/);
    await code.command("Notifications: Clear All Notifications");
    await code.goTo(lineOf("#100="), 1, "house.ifc");
    await code.page.keyboard.press("Control+Z");
    await code.see(".tab.active:not(.dirty)", /^house.ifc/);
  });

  test("an edit names its file, brings it to the front, and says when it changes nothing", async () => {
    await code.open("groups.ifc");
    await code.command("IFC: Edit Selected Objects");
    await code.choose("Edit 4 objects in house.ifc", "Unset", "Unset a field");
    await code.see(".tab.active", /^house.ifc/);
    await code.answer(/^The field/, "ObjectType");
    await code.see(".notification-toast", /Nothing changed/);
    await code.command("Notifications: Clear All Notifications");
  });

  test("a value that does not fit is refused with what would", async () => {
    await code.command("IFC: Edit Selected Objects");
    await code.choose("Edit 4 objects", "Set", "Set a field");
    await code.answer(/^The field/, "PredefinedType");
    await code.answer(/^The value/, "SOLIDWAL");
    await code.see(".quick-input-message", "SOLIDWALL");
    await input().press("Escape");
    assert.equal(await code.page.locator(".tab.dirty").count(), 0);
  });

  test("single rows can be edited, and the list follows", async () => {
    await row("West wall").click({ button: "right" });
    await code.chooseFromMenu("Edit These Objects");
    await code.choose("Edit 1 object", "Delete", "Delete the objects");
    await seeMessage("3 objects in house.ifc");
    await code.command("IFC: Clear the Selection");
    await preview.pixels(({ selected }) => selected.count === 0);
    await code.goTo(1, 1, "house.ifc");
    await code.command("File: Revert File");
    await code.seeNo(".tab.dirty");
  });

  test("Go to Instance says when its list is cut, and what is wrong with a selector", async () => {
    await code.command("View: Close All Editors");
    await code.open("groups.ifc");
    await code.command("IFC: Go to Instance");
    await code.see('.quick-input-box input[placeholder^="#id"]');
    await input().fill("IfcGroup, Name=Crew");
    await code.see(".quick-input-title", "only the first 200");
    await input().fill("IfcGroup, Nmae=Crew");
    await code.see(".quick-input-title", /Nmae.*Name\b/);
    await input().press("Escape");
  });

  test("Show Changes lists what is added, changed and removed, and colours it", async () => {
    await code.open("revised.ifc");
    await code.command("IFC: Open Preview");
    await code.command("IFC: Show Changes");
    await seeMessage(/changes in revised.ifc since HEAD/);
    await preview.pixels(({ added, changed, removed }) => Math.min(added.count, changed.count, removed.count) > 100);
    await followRow(row(/FireRating.*EI30.*EI60/), lineOf("#410=", revisedHouse));
    await followRow(row("Chimney"), lineOf("#900=", revisedHouse));
  });

  test("a removed object leads to its record in the old version", async () => {
    await followRow(row("East gable"), lineOf("#260="));
    await code.see(".tab.active", "revised (old).ifc");
  });

  test("the changes outlast a reload, and follow a commit", async () => {
    await code.reload();
    await row("Chimney").waitFor();
    await preview.pixels(({ changed, removed }) => Math.min(changed.count, removed.count) > 100);
    code.git("commit", "--all", "--message=Revise");
    await seeMessage("0 changes in revised.ifc");
    await preview.pixels(({ added, changed, removed }) => added.count + changed.count + removed.count === 0);
  });

  test("a model can be compared with a revision or another file, and one that Git lacks says so", async () => {
    await code.open("revised.ifc");
    await code.command("IFC: Compare With");
    await code.choose("Compare revised.ifc", "branch", "A branch");
    await code.answer(/revision/, "HEAD~1");
    await seeMessage(/[1-9] changes in revised.ifc since HEAD~1/);

    await code.open("groups.ifc");
    await code.command("IFC: Show Changes");
    await seeMessage(/There is no list: .*groups.ifc/);
    await code.command("IFC: Compare With");
    await code.choose("Compare groups.ifc", "file", "Another file");
    await code.choosePath("house.ifc");
    await seeMessage("300 changes in groups.ifc since house.ifc");
  });
});

describe("problems beside a model", () => {
  let code;
  const PROBLEM = ".markers-panel .monaco-list-row";
  const misspelt = changed("IFCDOOR", "IFCDOR", fireDoors);
  const unused = withRecords(Array.from({ length: 9 }, (_, index) => `#${1000 + index}=IFCCARTESIANPOINT((${index},0.));`));

  before(async () => {
    const files = { "client.ids": misspelt, "house.ifc": house, "hints/points.ifc": unused, "hints/ifcls.toml": '[codes]\ninteger-for-real = "hint"\n' };
    code = await start({ files, settings: { ...WITHOUT_HINTS, "files.autoSave": "off", "ifcls.diagnostics.limit": 3 } });
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("an IDS file is checked as it is typed, with no model open", async () => {
    await code.see(".squiggly-warning");
    await code.command("Problems: Focus on Problems View");
    await code.page.locator(PROBLEM, { hasText: /IFCDOR.*IFCDOOR/i }).click();
    const line = misspelt.split("\n").findIndex((text) => text.includes("IFCDOR"));
    await code.goTo(line + 1, misspelt.split("\n")[line].indexOf("IFCDOR") + "IFCDO".length + 1, "client.ids");
    await code.page.keyboard.insertText("O");
    await code.see(".markers-panel", "No problems");
  });

  test("it has its quick fixes", async () => {
    await code.page.keyboard.press("Backspace");
    await code.see(PROBLEM, /IFCDOR.*IFCDOOR/i);
    await code.act(/IFCDOOR/);
    await code.see(".markers-panel", "No problems");
  });

  test("hints that are not listed are not counted either", async () => {
    await code.open("points.ifc");
    await code.goTo(lineOf("#1003=", unused), 1);
    await code.see(".squiggly-hint");
    await code.see(".markers-panel", "No problems");
  });

  test("a fault of ifcls.toml is shown on it, and on the model for as long as it lasts", async () => {
    await code.open("house.ifc");
    code.write("ifcls.toml", 'profile = "strictest"\n');
    await code.see(PROBLEM, "unusable-settings");
    await code.see(`${PROBLEM}:has(.monaco-icon-label)`, /^ifcls.toml/);
    code.write("ifcls.toml", 'profile = "default"\n');
    await code.see(".markers-panel", "No problems");
  });
});
