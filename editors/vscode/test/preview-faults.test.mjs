// The preview as files are renamed, closed, compared and reloaded, and shapes that are hard to draw.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { after, afterEach, before, describe, test } from "node:test";
import { changed, house, lineOf } from "./models.mjs";
import { previewIn } from "./preview-page.mjs";
import { houseWith, MENDED, NAMED } from "./shapes.mjs";
import { checkout, start } from "./workbench.mjs";

const settings = {
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "diffEditor.useInlineViewWhenSpaceIsLimited": false,
  "workbench.colorTheme": "Default Dark Modern",
};
const fireDoors = fs.readFileSync(`${checkout}/examples/fire-doors.ids`, "utf8");
const shapes = houseWith([...MENDED, NAMED[0]]);
const heightOfWall = (height) => changed("#107,#21,#22,2.8", `#107,#21,#22,${height}`);

describe("the preview through a working day", () => {
  let code;
  let preview;
  const press = (key) => code.page.keyboard.press(key);
  const pressInTitle = (label) => code.page.locator(`.editor-actions a[aria-label^="${label}"]`).click();

  async function previewOf(name) {
    await code.command("View: Close All Editors");
    await code.open(name);
    await code.command("IFC: Open Preview");
    await code.see(".tab", `Preview ${name}`);
    await preview.pixels(({ drawn }) => drawn.count > 1000);
  }

  /** Clicks the south wall, between the door and the window to its left. */
  async function clickWall() {
    const { drawn } = await preview.pixels((found) => found.drawn.count > 20_000);
    const position = { x: drawn.left + 0.31 * (drawn.right - drawn.left), y: drawn.top + 0.63 * (drawn.bottom - drawn.top) };
    await preview.canvas.click({ position });
    await preview.see("#caption", "South wall");
  }

  before(async () => {
    const files = { "house.ifc": house, "shapes.ifc": shapes, "notes.txt": "Notes", "ifcls.toml": 'ids = ["client.ids"]\n', "client.ids": fireDoors };
    code = await start({ files: { ...files, "edited.ifc": heightOfWall("2.4") }, committed: { "edited.ifc": house }, settings });
    preview = previewIn(code);
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("after a click on an object, Z and F move the camera and type nothing", async () => {
    await previewOf("house.ifc");
    await clickWall();
    const whole = await preview.pixels(({ highlighted }) => highlighted.count > 500);
    await press("z");
    await preview.pixels(({ highlighted }) => highlighted.count > whole.highlighted.count * 1.5);
    await press("Shift+F");
    await preview.pixels(({ drawn }) => drawn.count === whole.drawn.count);
    assert.equal(await code.page.locator(".tab.dirty").count(), 0);
  });

  test("the highlight stays at the end of a line", async () => {
    await code.goTo(lineOf("#120="), 1, "house.ifc");
    await preview.see("#caption", "East wall");
    await code.goTo(lineOf("#140="), house.split("\n")[lineOf("#140=") - 1].length + 1);
    await preview.see("#caption", "North wall");
  });

  test("the highlight follows a switch between split editors", async () => {
    await code.command("View: Split Editor Down");
    await code.see(".editor-group-container:has(.monaco-editor) >> nth=1 >> .view-line");
    await code.goTo(lineOf("#160="), 1);
    await preview.see("#caption", "West wall");
    await code.command("View: Focus Editor Group Above");
    await preview.see("#caption", "North wall");
  });

  test("the tint follows a changed IDS", async () => {
    await previewOf("house.ifc");
    await preview.seeNo("#errors");
    code.write("client.ids", changed('"EI30"', '"EI90"', fireDoors));
    await preview.pixels(({ tinted }) => tinted.count > 100);
    code.write("client.ids", fireDoors);
    await preview.pixels(({ tinted }) => tinted.count === 0);
  });

  test("it stays when its file's tab gives way to another, follows the disk, and leads back", async () => {
    await code.goTo(lineOf("#100="), 1, "house.ifc");
    await preview.see("#caption", "South wall");
    const { highlighted: wall } = await preview.pixels(({ highlighted }) => highlighted.count > 500);
    await code.open("notes.txt");
    await code.page.locator('.tab[data-resource-name="house.ifc"]').click({ button: "middle" });
    await code.seeNo('.tab[data-resource-name="house.ifc"]');
    code.write("house.ifc", heightOfWall("2.7"));
    await preview.see("#caption", "2.70 m");
    await preview.canvas.click({ position: { x: wall.left + 4, y: wall.top + 15 } });
    await code.see(".view-line", "South wall");
  });

  test("it follows a renamed file", async () => {
    await code.goTo(1, 1, "house.ifc");
    await code.page.locator(".explorer-item", { hasText: "house.ifc" }).click();
    await press("F2");
    await code.page.locator(".explorer-item input").fill("cottage.ifc");
    await press("Enter");
    await code.see(".tab", "Preview cottage.ifc");
    await code.goTo(lineOf("#120="), 1, "cottage.ifc");
    await preview.see("#caption", "East wall");
  });

  test("it and the list of documents come back after a reload, as they were", async () => {
    await previewOf("cottage.ifc");
    await code.goTo(lineOf("#120="), 1, "cottage.ifc");
    await preview.see("#caption", "East wall");
    await code.command("IFC: Show Documents");
    await code.see(".part.panel .monaco-list-row", "Floor plans");
    await preview.frame.getByLabel("Upper floor").uncheck();
    await preview.press("Zoom to object");
    const before = await preview.pixels();
    await code.reload();
    await code.see(".part.panel .monaco-list-row", "Floor plans");
    await preview.pixels(({ drawn }) => Math.abs(drawn.count - before.drawn.count) < 50);
    assert.equal(await preview.frame.getByLabel("Upper floor").isChecked(), false);
    await code.goTo(lineOf("#140="), 1, "cottage.ifc");
    await preview.see("#caption", "North wall");
    await code.command("IFC: Stop Showing Documents");
    await code.seeNo(".part.panel .monaco-list-row:has-text('Floor plans')");
  });

  test("it follows an untitled model that is saved", async () => {
    await code.command("View: Close All Editors");
    await code.command("IFC: New IFC File");
    await code.see('.quick-input-box input[placeholder="IFC release"]');
    await code.pick("IFC4", "IFC4");
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
    await code.command("IFC: Open Preview");
    await preview.see("#notices", "There is nothing to draw");
    await code.command("File: Save As");
    await code.choosePath("saved.ifc");
    await code.see(".tab", "Preview saved.ifc");
    code.write("saved.ifc", house);
    await preview.pixels(({ drawn }) => drawn.count > 1000);
  });

  test("a diff has no inlay hints, and the file has them again afterwards", async () => {
    await code.command("View: Close All Editors");
    await code.open("edited.ifc");
    await code.see(".view-line", "GlobalId:");
    await pressInTitle("Open Changes");
    await code.see(".monaco-diff-editor .view-line", "#107,#21,#22,2.4)");
    await code.see(".monaco-diff-editor .view-line", "#107,#21,#22,2.8)");
    await pressInTitle("Open File");
    await code.seeNo(".monaco-diff-editor");
    await code.see(".view-line", /GlobalId:|Depth:/);
  });

  test("on the old side of a diff, a click leads to the record there", async () => {
    await pressInTitle("Open Changes");
    const oldSide = code.page.locator(".monaco-diff-editor .editor.original .monaco-editor");
    await oldSide.click();
    await oldSide.locator("textarea:focus").waitFor();
    await press("Control+Home");
    await oldSide.locator(".view-line", { hasText: "ISO-10303-21" }).waitFor();
    await code.command("IFC: Open Preview");
    await code.see(".tab", "Preview edited.ifc (read-only)");
    await clickWall();
    await preview.see("#caption", "2.80 m");
    await code.see(".monaco-diff-editor .editor.original .view-line", "'South wall'");
    assert.equal(await code.page.locator(".notification-toast", { hasText: "#100" }).count(), 0);
    assert.equal(await oldSide.locator(".view-line", { hasText: "GlobalId:" }).count(), 0);
  });

  test("grid placements, an unset Scale2, a Clearance and the like are drawn as the standard says", async () => {
    await previewOf("shapes.ifc");
    for (const { id, box } of MENDED) {
      const size = [0, 1, 2].map((axis) => (box[axis + 3] - box[axis]).toFixed(2)).join(" × ");
      await code.goTo(lineOf(`#${id}=`, shapes), 1);
      await preview.see("#caption", new RegExp(`^#${id} .* · ${size} m`));
    }
  });

  test("a Body with an item that cannot be drawn is named", async () => {
    await preview.see("#notices", NAMED[0].notice);
    await preview.press("Go to #1590");
    await code.see(".statusbar-item", `Ln ${lineOf("#1590=", shapes)},`);
  });
});
