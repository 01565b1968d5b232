import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { changed, house, lineOf, slowModel } from "./models.mjs";
import { previewIn } from "./preview-page.mjs";
import { followRow, start } from "./workbench.mjs";

const MARKUP = "<img src=x onerror=alert(1)>$(bug)";
const HEIGHT_COLUMN = "#106=IFCEXTRUDEDAREASOLID(#107,#21,#22,".length + 1;
const settings = {
  "ifcls.inlayHints.attributeNames": false,
  "ifcls.inlayHints.referenceNames": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "workbench.colorTheme": "Default Dark Modern",
};

describe("the preview and the register in VS Code", () => {
  let code;
  let preview;
  const seeLine = (start) => code.see(".statusbar-item", `Ln ${lineOf(start)}, Col 1`);
  const outline = ({ drawn }) => [drawn.top, drawn.bottom, drawn.left, drawn.right];
  const goTo = (line, column) => code.goTo(line, column, "house.ifc");

  /** Types over so many characters of the house. */
  async function overtype(start, column, length, text) {
    await goTo(lineOf(start), column);
    for (let selected = 0; selected < length; selected++) {
      await code.page.keyboard.press("Shift+ArrowRight");
    }
    await code.page.keyboard.insertText(text);
  }

  before(async () => {
    let markup = house;
    for (const name of ["South wall", "Upper floor", "Floor plans"]) {
      markup = changed(name, MARKUP, markup);
    }
    code = await start({ files: { "house.ifc": house, "markup.ifc": markup, "slow.ifc": slowModel() }, settings });
    preview = previewIn(code);
  });
  after(() => code.stop());

  test("the button in the editor's title draws the house", async () => {
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
    await code.page.locator('.editor-actions a[aria-label^="Open Preview"]').click();
    const { highlighted, tinted } = await preview.pixels(({ drawn }) => drawn.count > 20_000);
    assert.deepEqual([highlighted.count, tinted.count], [0, 0]);
  });

  test("the cursor on a wall's profile highlights the wall, and on a shared point nothing", async () => {
    await goTo(lineOf("#107="), 10);
    await preview.see("#caption", "#100 IfcWall South wall · 8.00 × 0.30 × 2.80 m");
    await preview.pixels(({ highlighted }) => highlighted.count > 5000);
    await goTo(lineOf("#20="), 10);
    await preview.pixels(({ highlighted }) => highlighted.count === 0);
  });

  test("dragging orbits, the wheel zooms, and Fit shows it all again", async () => {
    const first = await preview.pixels();
    const box = await preview.canvas.boundingBox();
    await code.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    await code.page.mouse.down();
    await code.page.mouse.move(box.x + box.width / 2 + 30, box.y + box.height / 2, { steps: 3 });
    await code.page.mouse.up();
    const turned = await preview.pixels(({ drawn }) => drawn.count !== first.drawn.count);
    await code.page.mouse.wheel(0, 600);
    await preview.pixels(({ drawn }) => drawn.count < turned.drawn.count * 0.9);
    await preview.press("Fit");
    await code.see(".editor-group-container.active .tab.active", "Preview");
    await preview.pixels(({ drawn }) => Math.abs(drawn.count - turned.drawn.count) < 50);
    assert.equal((await preview.pixels()).highlighted.count, 0, "a drag is no click");
  });

  test("a new height changes the mesh without a save, and the camera stays", async () => {
    await goTo(lineOf("#106="), 1);
    await preview.see("#caption", "2.80 m");
    await preview.canvas.hover();
    const fitted = await preview.pixels();
    await code.page.mouse.wheel(0, 300);
    const tall = await preview.pixels(({ drawn }) => drawn.count < fitted.drawn.count);

    await overtype("#106=", HEIGHT_COLUMN, 3, "1.4");
    await preview.see("#caption", "8.00 × 0.30 × 1.40 m");
    const low = await preview.pixels();
    assert.ok(low.highlighted.top > tall.highlighted.top + 10, "the top of the wall has come down");
    assert.equal(low.highlighted.bottom, tall.highlighted.bottom);
    assert.deepEqual(outline(low), outline(tall));
    await code.see(".tab.dirty", "house.ifc");
  });

  test("clicking the wall leads to its record", async () => {
    const { highlighted: wall } = await preview.pixels();
    await goTo(1, 1);
    await preview.pixels(({ highlighted }) => highlighted.count === 0);
    // Left of the first window, at the corner that is furthest away and so highest in the picture.
    await preview.canvas.click({ position: { x: wall.left + 8, y: wall.top + 15 } });
    await preview.see("#caption", "South wall");
    await code.clickTab("house.ifc");
    await seeLine("#100=");
  });

  test("a broken text keeps the last good picture and says so", async () => {
    const good = await preview.pixels();
    await overtype("#106=", HEIGHT_COLUMN, 3, "2.,,");
    await preview.see("#notices", "The text is broken, so this is the last good picture");
    await preview.see("#caption", "1.40 m · has errors");
    assert.equal((await preview.pixels()).drawn.count, good.drawn.count);
    await preview.press(`Go to line ${lineOf("#106=")}`);
    await seeLine("#106=");

    await overtype("#106=", HEIGHT_COLUMN, 4, "2.8");
    await preview.see("#caption", /2\.80 m$/);
    await preview.seeNo("#notices > div");
  });

  test("an object with an error is tinted", async () => {
    const column = house.split("\n")[lineOf("#120=") - 1].indexOf("SOLIDWALL") + 1;
    await overtype("#120=", column, 1, "X");
    await goTo(1, 1);
    await preview.pixels(({ tinted }) => tinted.count > 500);
    await preview.frame.getByLabel("Tint errors").uncheck();
    await preview.pixels(({ tinted }) => tinted.count === 0);
    await overtype("#120=", column, 1, "S");
    await preview.seeNo("#errors");
  });

  test("a storey can be hidden, and stays so after an edit", async () => {
    const whole = await preview.pixels();
    await preview.frame.getByLabel("Upper floor").uncheck();
    const lower = await preview.pixels(({ drawn }) => drawn.top > whole.drawn.top + 20);
    await overtype("#106=", HEIGHT_COLUMN, 3, "2.7");
    await preview.see("#caption", "2.70 m");
    assert.equal((await preview.pixels()).drawn.top, lower.drawn.top);
  });

  test("the register's rows lead to their records, and follow edits", async () => {
    const row = (text) => code.page.locator(".part.panel .monaco-list-row", { hasText: text }).first();
    await code.command("IFC: Show Documents");
    await followRow(row(/A-101 Floor plans.*Rev\. B · FINAL/), lineOf("#800="));
    await row("Attached to").click();
    await followRow(row("Upper floor"), lineOf("#36="));
    await overtype("#800=", "#800=IFCDOCUMENTINFORMATION('A".length, 1, "Z");
    await row("Z-101 Floor plans").waitFor();
    await code.command("View: Toggle Panel Visibility");
  });

  test("a large file follows on save, and the page follows the theme", async () => {
    const background = () => preview.frame.locator("body").evaluate((body) => body.computedStyleMap().get("background-color").toString());
    assert.equal(await background(), "rgb(31, 31, 31)");
    await goTo(1, 1);
    await code.configure({ "ifcls.preview.liveLimit": 0.001, "workbench.colorTheme": "Default Light Modern" });
    await preview.see("body.vscode-light");
    assert.equal(await background(), "rgb(255, 255, 255)");

    await overtype("#106=", HEIGHT_COLUMN, 3, "2.5");
    await preview.see("#notices", "the picture follows when you save");
    await preview.see("#caption", "2.70 m");
    await code.page.keyboard.press("Control+S");
    await preview.see("#caption", "2.50 m");
    await preview.seeNo("#notices > div");
  });

  test("markup in a model is shown as text, and the page may fetch nothing", async () => {
    await code.command("View: Close All Editors");
    await code.open("markup.ifc");
    await code.see(".tab.active", "markup.ifc");
    await code.goTo(lineOf("#100="), 1);
    await code.command("IFC: Open Preview");
    await preview.see("#caption", MARKUP);
    await preview.see("#storeys", MARKUP);
    assert.equal(await preview.frame.locator("img").count(), 0);
    const policy = await preview.frame.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
    assert.match(policy, /^default-src 'none'; script-src 'nonce-[\w-]+'; style-src 'nonce-[\w-]+'; base-uri 'none'; form-action 'none'$/);

    await code.command("IFC: Show Documents");
    await code.see(".part.panel .monaco-list-row", MARKUP);
  });

  test("a slow model shows progress, leaves the editor free, and can be stopped", async () => {
    await code.command("View: Close All Editors");
    await code.open("slow.ifc");
    await code.see(".tab.active", "slow.ifc");
    await code.command("IFC: Open Preview");
    await preview.see("#busy", /Meshing object \d+ of 2021/);
    await code.goTo(lineOf("#100="), 2);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", "South wall");
    await preview.press("Stop");
    await preview.see("#notices", /Drawing was stopped at #\d+/);
    await preview.seeNo("#busy");
  });
});

test("without WebGL the preview says what it needs", async (context) => {
  const code = await start({ files: { "house.ifc": house }, hasWebGl: false });
  context.after(() => code.stop());
  await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  await code.command("IFC: Open Preview");
  await previewIn(code).see("#notices", "The preview needs WebGL 2");
});
