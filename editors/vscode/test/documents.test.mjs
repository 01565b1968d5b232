// The actions on a document, and the tree of the register.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { house, lineOf } from "./models.mjs";
import { followRow, start, WITHOUT_HINTS } from "./workbench.mjs";

describe("documents in VS Code", () => {
  let code;
  const row = (text) => code.page.locator(".part.panel .monaco-list-row:visible", { hasText: text }).first();
  const toDocument = () => code.goTo(lineOf("#800="), 1, "house.ifc");

  before(async () => {
    code = await start({ files: { "house.ifc": house }, settings: { ...WITHOUT_HINTS, "files.autoSave": "off" }, viewport: { width: 1280, height: 1000 } });
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
    await code.command("IFC: Show Documents");
    await row(/Documents\s*2 in house.ifc/).waitFor();
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("Add a file asks for its path, and the tree shows that it is missing", async () => {
    await toDocument();
    await code.act("Add a file…");
    await code.answer(/^Path/, "sheets/roof.pdf");
    await row(/A-101.*missing:.*sheets\/roof.pdf/).waitFor();
  });

  test("Add a child document asks for its number and name, and the tree counts documents", async () => {
    await toDocument();
    await code.act("Add a child document…");
    await code.answer(/^Document number/, "A-150");
    await code.answer(/^Name/, "Details");
    await row("A-150 Details").waitFor();
    await row(/Documents\s*3 in house.ifc/).waitFor();
  });

  test("Supersede asks for the successor, and the old document gets no new revision", async () => {
    await toDocument();
    await code.act("Supersede this document…");
    await code.answer(/^Number of the document/, "A-201");
    await row(/A-101.*superseded by A-201/).waitFor();
    await toDocument();
    await code.openActions();
    const titles = await code.page.locator(".action-widget .monaco-list-row.action").allTextContents();
    assert.ok(titles.includes("Add a file…") && !titles.some((title) => title.startsWith("New revision")), titles.join());
    await code.page.keyboard.press("Escape");
  });

  test("one click on a row leads to its record, however soon after an edit", async () => {
    for (const pause of [0, 100, 200, 250, 300, 350, 400, 500, 600]) {
      await code.page.keyboard.press("Control+End");
      await code.page.keyboard.insertText(" ");
      await code.page.waitForTimeout(pause);
      await followRow(row(/^\s*A-101/), lineOf("#800="));
      await code.page.locator(".monaco-editor textarea:focus").waitFor();
    }
    assert.equal(await code.page.locator(".notification-toast", { hasText: "command not found" }).count(), 0);
  });
});
