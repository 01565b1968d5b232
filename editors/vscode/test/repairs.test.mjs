// The tree of a record, the chain of a placement, and moving.

import { after, afterEach, before, describe, test } from "node:test";
import { house, lineOf } from "./models.mjs";
import { start, WITHOUT_HINTS } from "./workbench.mjs";

describe("understanding a record in VS Code", () => {
  let code;

  before(async () => {
    code = await start({ files: { "house.ifc": house }, settings: WITHOUT_HINTS, viewport: { width: 1600, height: 1000 } });
    await code.see(".statusbar-item", /IFC4 · \d+ instances/);
  });
  afterEach((context) => code.pictureFailure(context));
  after(() => code.stop());

  test("the tree of a door leads to its placement, whose hover has the chain", async () => {
    await code.goTo(lineOf("#410="), 1);
    await code.command("IFC: Show Record as Tree");
    const line = code.page.locator(".view-line", { hasText: /ObjectPlacement:\s#\d+/ }).first();
    const id = /#\d+/.exec(await line.textContent())[0];
    await line.locator(".detected-link, .detected-link-active").first().click({ modifiers: ["Control"] });
    await code.see(".statusbar-item", `Ln ${lineOf(`${id}=`)}, Col 1`);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", /Chain of placements.*Front door.*In the world/s);
  });
});
