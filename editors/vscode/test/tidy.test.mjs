// Formatting and the refactorings.

import { after, afterEach, before, describe, test } from "node:test";
import { start, WITHOUT_HINTS } from "./workbench.mjs";

const messy = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1 = IfcProject( '0000000000000000000001',$,'P',$,$,$,$,$,$ );
#2 = IFCMATERIAL('Oak',$,$); #3=IFCMATERIAL('Elm',$,$);
#4=IFCMATERIALLIST((#3));
#5=IFCCARTESIANPOINT((0.,0.));
#6=IFCAXIS2PLACEMENT2D(#5,$);
#7=IFCAXIS2PLACEMENT2D(#5,$);
ENDSEC;
END-ISO-10303-21;
`;

describe("tidying in VS Code", () => {
  let code;
  const seeLine = (text) => code.see(".view-line", text);
  const rename = async (line, column, name) => {
    await code.goTo(line, column);
    await code.page.keyboard.press("F2");
    await code.page.locator("input.rename-input:visible").fill(name);
    await code.page.keyboard.press("Enter");
  };

  before(async () => {
    code = await start({ files: { "messy.ifc": messy }, settings: WITHOUT_HINTS });
    await code.see(".statusbar-item", /IFC4 · 7 instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("Format Document gives one record a line, and a record can be spread", async () => {
    await code.command("Format Document");
    await seeLine(/^#3=IFCMATERIAL/);
    await code.goTo(9, 1);
    await code.act("Spread over lines");
    await seeLine(/^\s+'Oak',$/);
    await code.page.keyboard.press("Control+Z");
    await seeLine("#2=IFCMATERIAL('Oak',$,$);");
  });

  test("a material is renamed, and a taken id offers to replace the record", async () => {
    await rename(9, 18, "Ash");
    await seeLine("#2=IFCMATERIAL('Ash',$,$);");
    await rename(10, 2, "#2");
    await code.page.locator(".notification-toast .monaco-button", { hasText: "Replace #3 with #2" }).click();
    await seeLine("#4=IFCMATERIALLIST((#2));");
  });

  test("a reference gets its own copy, and unused records are faded and removed", async () => {
    await code.goTo(13, 25);
    await code.act(/^Give its own copy/);
    await seeLine("#7=IFCAXIS2PLACEMENT2D(#8,$);");
    await code.see(".view-line .squiggly-inline-unnecessary", "IFCCARTESIANPOINT");
    await code.goTo(12, 1);
    await code.act("Remove all unused records");
    await code.see(".statusbar-item", "IFC4 · 3 instances");
  });
});
