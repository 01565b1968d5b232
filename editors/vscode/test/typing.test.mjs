// Typing key by key, and what Enter then writes.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { previewIn } from "./preview-page.mjs";
import { start, WITHOUT_HINTS } from "./workbench.mjs";

const KEY_PAUSE = 120;

describe("typing records in VS Code", () => {
  let code;
  const press = async (...keys) => {
    for (const key of keys) {
      await code.page.keyboard.press(key, { delay: KEY_PAUSE });
    }
  };
  const type = (text) => code.page.keyboard.type(text, { delay: KEY_PAUSE });
  const seeText = (text) => code.see(".view-line", text);
  /** Types, waits for the row that Enter will take, and takes it. */
  const complete = async (text, row) => {
    await type(text);
    await code.see(".suggest-widget .monaco-list-row.focused", row);
    await press("Enter");
    await code.seeNo(".suggest-widget");
  };
  const newLine = () => press("Escape", "Escape", "Control+End", "ArrowUp", "ArrowUp", "Control+Shift+Enter");
  const find = async (text) => {
    await press("Escape", "Escape", "Control+Home", "Control+F");
    await code.page.locator(".find-widget textarea:focus").fill(text);
    await press("Enter");
    await code.see(".find-widget .matchesCount", /^1 of 1$/);
    await press("Escape", "ArrowLeft");
  };

  before(async () => {
    code = await start({ files: { "column.ifc": "" }, settings: { ...WITHOUT_HINTS, "files.autoSave": "off" } });
    await code.see(".statusbar-item", /0 instances/);
    await code.page.locator(".monaco-editor textarea:focus").waitFor();
    await complete("ISO", /^ISO-10303-21 IFC4(?!X)/);
    await code.see(".statusbar-item", /IFC4 · \d\d instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("a name in any spelling writes its own entity, and signature help opens", async () => {
    const names = { IfcWall: "IFCWALL", IfcDoor: "IFCDOOR", ifcmat: "IFCMATERIAL", IFCSLAB: "IFCSLAB", beam: "IFCBEAM", Window: "IFCWINDOW" };
    for (const [typed, keyword] of Object.entries(names)) {
      await newLine();
      await complete(typed, new RegExp(`^${keyword}Ifc`));
      await seeText(new RegExp(`^#\\d+=${keyword}\\(`));
      await code.see(".parameter-hints-widget .parameter.active", "Name");
      await press("Escape", "Escape", "Control+Shift+K");
    }
    await code.see(".statusbar-item", /IFC4 · 25 instances/);
  });

  test("a type is found without its prefix", async () => {
    for (const [typed, written] of [["label", "IFCLABEL('text')"], ["bool", "IFCBOOLEAN(.T.)"], ["false", "IFCBOOLEAN(.F.)"]]) {
      await newLine();
      await complete("propertysingle", /^IFCPROPERTYSINGLEVALUE/);
      await press("Tab");
      await complete(typed, written.split("(")[0]);
      await seeText(`('Name',$,${written},$);`);
      await press("Escape", "Escape", "Control+Shift+K");
    }
  });

  test("a typed and coloured steel column with a property set", async () => {
    await newLine();
    await complete("IfcColumnType", /^IFCCOLUMNTYPE/);
    await type("HEA 300");
    await newLine();
    await complete("IfcColumn", /^IFCCOLUMNIfc/);
    await type("C1");
    await press("Tab");
    await complete("#new", "new IfcLocalPlacement");
    await press("Tab");
    await complete("#", "new IfcProductDefinitionShape");
    await seeText(/'C1',\$,\$,#\d+,#\d+,/);

    await find("IFCRECTANGLEPROFILEDEF");
    await code.act("Change the entity…");
    await code.choose("Change the entity", "ishape", "IfcIShapeProfileDef");
    await seeText("IFCISHAPEPROFILEDEF(.AREA.,$,$,0.3,0.3,0.01,0.02,");
    const steps = [
      ["Move to storey…", "ground", "Ground floor", "=IFCRELCONTAINEDINSPATIALSTRUCTURE("],
      ["Set type…", "hea", "HEA 300", "=IFCRELDEFINESBYTYPE("],
      ["Set colour…", "steel", "Steel", "=IFCSTYLEDITEM("],
    ];
    for (const [action, words, row, written] of steps) {
      await find("'C1'");
      await code.act(action);
      await code.choose(action, words, row);
      await code.page.locator(".monaco-editor textarea:focus").waitFor();
      await press("Control+End");
      await seeText(written);
    }

    await newLine();
    await complete("relassociatesmat", /^IFCRELASSOCIATESMATERIAL/);
    await complete("#c1", "C1");
    await press("Tab");
    await complete("#", /^new IfcMaterialwith/);
    await newLine();
    await complete("IfcPropertySingleValue", /^IFCPROPERTYSINGLEVALUE/);
    await type("LoadBearing");
    await press("Tab");
    await complete("true", "IFCBOOLEAN(.T.)");
    await newLine();
    await complete("IfcPropertySet", /^IFCPROPERTYSETIfc/);
    await type("Pset_ColumnCommon");
    await press("Tab");
    await newLine();
    await complete("reldefinesbyp", /^IFCRELDEFINESBYPROPERTIES/);
    await complete("#c1", "C1");
    await press("Escape", "Escape", "Control+S");
    await code.see(".tab.active:not(.dirty)", "column.ifc");
    await code.seeErrors(0);
    const query = ["query", "IfcColumn", "column.ifc", "--format", "csv", "--columns", "Name,type,storey,Pset_ColumnCommon.LoadBearing"];
    assert.match(code.ifcls(...query), /"C1","HEA 300","Ground floor","TRUE"/);
  });

  test("the preview fits again when the model grows out of view", async () => {
    const preview = previewIn(code);
    await code.command("IFC: Open Preview");
    const first = (await preview.pixels(({ drawn }) => drawn.count > 100)).drawn;
    code.write("column.ifc", code.read("column.ifc").replace(/(IFCEXTRUDEDAREASOLID.*),3\.\)/, "$1,30.)"));
    const { drawn } = await preview.pixels((now) => now.drawn.right - now.drawn.left < (first.right - first.left) / 2);
    assert.ok(drawn.top > 0, "its top is in view");
  });
});
