// The menu of actions, its pickers, and a building made with them.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { globalId, house, lineOf, withRecords } from "./models.mjs";
import { previewIn } from "./preview-page.mjs";
import { start, WITHOUT_HINTS } from "./workbench.mjs";

const MOST_ENTRIES = 12;
const crowd = withRecords(Array.from({ length: 10_001 }, (_, index) => `#${1000 + index}=IFCGROUP(${globalId(index)},$,$,$,$);`));

describe("writing a building in VS Code", () => {
  let code;
  const seeText = (text) => code.see(".view-line", text);
  const toDoor = () => code.goToInstance("#410", "Front door");

  before(async () => {
    code = await start({ files: { "house.ifc": house, "crowd.ifc": crowd }, settings: { ...WITHOUT_HINTS, "files.autoSave": "off" } });
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("a door's menu is short, and all of it is in view", async () => {
    await toDoor();
    await code.openActions();
    await code.see(".action-widget .monaco-list-row", "Remove this door");
    const titles = await code.page.locator(".action-widget .monaco-list-row.action").allTextContents();
    assert.ok(titles.length <= MOST_ENTRIES, titles.join());
    for (const wanted of ["Set property…", "Attach…", "Duplicate"]) {
      assert.ok(titles.includes(wanted), titles.join());
    }
    await code.page.keyboard.press("Escape");
  });

  test("Set property searches, asks for the value, and asks again if it does not fit", async () => {
    await toDoor();
    await code.act("Set property…");
    await code.choose("Set property", "thermaltr", "Pset_DoorCommon.ThermalTransmittance");
    await code.answer(/ThermalTransmittance/, "warm");
    await code.see(".quick-input-box .monaco-inputbox.error");
    await code.answer(/warm/, "1.4");
    await seeText("'ThermalTransmittance',$,IFCTHERMALTRANSMITTANCEMEASURE(1.4)");
    await code.seeErrors(0);
  });

  test("a picker finds words in any order, and the object's own set first", async () => {
    await toDoor();
    await code.act("Set property…");
    await code.choose("Set property", "FireRating", "Pset_DoorCommon.FireRating");
    await code.see(".quick-input-title", "Pset_DoorCommon.FireRating");
    await code.page.keyboard.press("Escape");
    await toDoor();
    await code.act("Set property…");
    await code.choose("Set property", "exit door", "Pset_DoorCommon.FireExit");
    await code.choose("FireExit", "true", "TRUE");
    await seeText("'FireExit',$,IFCBOOLEAN(.T.)");
    await toDoor();
    await code.act("Set property…");
    await code.choose("Set property", "exit door", "Pset_DoorCommon.FireExit");
    await code.choose("FireExit", "$", "$");
    await code.seeNo(".view-line:has-text('FireExit')");
  });

  test("Attach asks for a new document's number and name, and the cursor goes to it", async () => {
    await toDoor();
    await code.act("Attach…");
    await code.choose("Attach", "new doc", "a new document");
    await code.answer(/^Document number/, "A-900");
    await code.answer(/^Name/, "Ironmongery");
    await seeText("IFCDOCUMENTINFORMATION('A-900','Ironmongery'");
    await code.page.locator(".monaco-editor textarea:focus").waitFor();
    await code.page.keyboard.insertText("X");
    await seeText("IFCDOCUMENTINFORMATION('XA-900'");
  });

  test("Move to storey lists the storeys", async () => {
    await code.goToInstance("#140", "North wall");
    await code.act("Move to storey…");
    await code.choose("Move to storey", "upper", "Upper floor");
    await code.goTo(lineOf("#44="), 1, "house.ifc");
    await seeText(/#44=.*#140/);
  });

  test("the cursor follows a slow action, although VS Code has looked for actions again", async () => {
    await code.goToInstance('Name="Ground floor"', "Ground floor");
    await code.openActions();
    code.signalServer("STOP");
    try {
      await code.chooseAction("Add a beam");
      // The second search cancels the first, whose empty result takes the place of the menu's actions.
      await code.page.keyboard.press("Control+Period");
      await code.page.keyboard.press("Control+Period");
      await code.see(".monaco-editor-overlaymessage", "No code actions");
    } finally {
      code.signalServer("CONT");
    }
    await seeText("Beam 1");
    await code.page.keyboard.press("Escape");
  });

  test("an action that is refused says why", async () => {
    await code.open("crowd.ifc");
    await code.see(".statusbar-item", /IFC4 · 10,\d+ instances/);
    await code.command("Select All");
    await code.act(/^Too many objects/);
    await code.see(".notification-toast", "at most 10000 objects");
  });

  test("what is added to a new file is drawn at once, under the cursor", async () => {
    const preview = previewIn(code);
    await code.command("IFC: New IFC File");
    await code.see('.quick-input-box input[placeholder="IFC release"]');
    await code.pick("IFC4", "IFC4");
    await code.see(".statusbar-item", /IFC4 · \d\d instances/);
    await code.command("IFC: Open Preview");
    await preview.see("#notices", "There is nothing to draw");
    const steps = [
      ["Ground floor", "Add a slab", "IfcSlab Slab 1 · 6.00 × 4.00 × 0.20 m"],
      ["Ground floor", "Add a wall", "IfcWall Wall 1 · 6.00 × 0.20 × 2.80 m"],
      ["Wall 1", "Add a door", "IfcOpeningElement Opening 1 · 0.90 × 0.40 × 2.10 m"],
      ["Wall 1", "Add a window", "IfcOpeningElement Opening 2"],
      ["Ground floor", "Add a column", "IfcColumn Column 1"],
      ["Ground floor", "Add a beam", "IfcBeam Beam 1"],
      ["Ground floor", "Add a space", "IfcSpace Space 1"],
      ["Wall 1", "Duplicate", "IfcWall Wall 1 (copy)"],
    ];
    for (const [name, action, caption] of steps) {
      await code.goToInstance(`Name="${name}"`, name);
      await code.act(action);
      await preview.see("#caption", caption);
    }
    for (const name of ["Door 1", "Window 1"]) {
      await code.goToInstance(`Name="${name}"`, name);
      await preview.see("#caption", `${name} · `);
    }
    await preview.see("#axes.at-origin .z text", "Z");
    await preview.seeNo("#notices > div");
    await preview.seeNo("#errors");
  });
});
