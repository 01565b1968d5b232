import assert from "node:assert/strict";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { checkout, start } from "./workbench.mjs";

const fixture = (name) => readFileSync(`${checkout}/editors/fixtures/${name}`, "utf8");

const building = readFileSync(`${checkout}/tests/data/building-ifc4.ifc`, "utf8");
const lineOf = (text) => building.split("\n").findIndex((line) => line.startsWith(text)) + 1;

describe("the packaged extension in VS Code", () => {
  let code;
  const press = (key) => code.page.keyboard.press(key);
  const seeErrors = (count) => code.seeErrors(count);
  const seeText = (text) => code.see(".view-line", text);

  before(async () => {
    const files = { "plan é.ifc": fixture("ifc4.ifc"), "old.ifc": fixture("ifc2x3.ifc"), "house.ifc": building };
    code = await start({ files, settings: { "ifcls.inlayHints.attributeNames": false, "ifcls.inlayHints.referenceNames": false } });
  });
  after(() => code.stop());

  test("a path with spaces and accents opens, with its status", () => code.see(".statusbar-item", "IFC4 · 6 instances"));

  test("a missing Identification, a bad date and a wrong type are shown", async () => {
    await code.see(".squiggly-error");
    await code.command("Problems: Focus on Problems View");
    for (const message of ["Identification is required", "'31.01.2026' is not a date", "#3 is an IfcClassification"]) {
      await code.see(".markers-panel .monaco-list-row", message);
    }
    await code.command("View: Toggle Panel Visibility");
  });

  test("typing the correction clears one", async () => {
    await code.goTo(9, 27);
    await press("Delete");
    await code.page.keyboard.type("'A-1'");
    await seeText("('A-1','Floor");
    await seeErrors(2);
  });

  test("hover shows the document", async () => {
    await code.goTo(11, 66);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", /IfcDocumentInformation[^]*Floor plan[^]*Attached to/);
    await press("Escape");
  });

  test("the definition follows RelatingDocument", async () => {
    await press("F12");
    await code.see(".statusbar-item", "Ln 9, Col 1");
  });

  test("completion inserts a reference", async () => {
    await code.goTo(12, 65);
    await press("Delete");
    await press("Delete");
    await code.page.keyboard.type("#floor", { delay: 100 });
    await code.see(".suggest-widget .monaco-list-row.focused", "A-1 Floor plan");
    await press("Enter");
    await seeText("6c',$,$,$,(#1),#2);");
    await seeErrors(1);
  });

  test("a quick fix mends the date", async () => {
    await code.goTo(10, 28);
    await code.openActions();
    await code.see(".action-widget .monaco-list-row.focused", "Write '2026-01-31'");
    await press("Enter");
    await seeText("'2026-01-31','Codes'");
    await seeErrors(0);
  });

  test("a rename works after non-ASCII text", async () => {
    await code.goTo(13, 53);
    await press("F2");
    await code.page.locator("input.rename-input:visible").fill("#20");
    await press("Enter");
    await seeText("($,'S1',$,$,#20);");
    await seeText("#20=IFCDOCUMENTINFORMATION");
  });

  test("go to instance", async () => {
    await code.command("IFC: Go to Instance");
    await code.see('.quick-input-box input[placeholder^="#id"]');
    await code.pick("codes", "#3 IfcClassification");
    await code.see(".statusbar-item", "Ln 10, Col 1");
  });

  test("a setting applies without a restart", async () => {
    await code.configure({ "ifcls.inlayHints.attributeNames": true });
    await seeText("RelatingDocument:");
  });

  test("the definition follows ReferenceToDocument", async () => {
    await code.open("old.ifc");
    await code.see(".statusbar-item", "IFC2X3 · 2 instances");
    await code.goTo(9, 2);
    await press("F12");
    await code.see(".statusbar-item", "Ln 8, Col 1");
  });

  test("an object's hover shows its properties and links to its storey", async () => {
    await code.open("house.ifc");
    await code.see(".statusbar-item", /IFC4 · \d{2,} instances/);
    await code.goTo(lineOf("#110="), 2);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", /Upper floor[^]*IsExternal = true/);
    await code.page.locator(".monaco-hover a:visible", { hasText: "#24" }).click();
    await code.see(".statusbar-item", `Ln ${lineOf("#24=")}, Col 1`);
  });

  test("a new file is a valid model", async () => {
    await code.command("IFC: New IFC File");
    await code.see('.quick-input-box input[placeholder="IFC release"]');
    await code.pick("4X3", "IFC4X3_ADD2");
    await code.see(".statusbar-item", /IFC4X3_ADD2 · \d\d instances/);
    await seeErrors(0);
  });

  test("a server that dies says so and can be restarted", async () => {
    code.signalServer("TERM");
    await code.see(".notification-toast", "The IFC language server stopped");
    await code.page.locator(".notification-toast .monaco-button", { hasText: "Restart Server" }).click();
    await code.see(".statusbar-item", /IFC4X3_ADD2 · \d\d instances/);
  });

  test("a missing server says what to do", async () => {
    await code.configure({ "ifcls.path": "/no/such/ifcls" });
    await code.see(".notification-toast", "could not be started from /no/such/ifcls");
    await code.see(".statusbar-item", "ifcls stopped");
  });
});

test("an untrusted workspace cannot choose the server", async (context) => {
  const files = { "a.ifc": fixture("ifc4.ifc"), ".vscode/settings.json": '{"ifcls.path": "/no/such/ifcls"}' };
  const code = await start({ files, isTrusted: false });
  context.after(() => code.stop());
  await code.see(".statusbar-item", "Restricted Mode");
  await code.see(".statusbar-item", "IFC4 · 6 instances");
  assert.equal(await code.page.locator(".notification-toast", { hasText: "language server" }).count(), 0);
});

test("an untrusted workspace runs no Git filter and reaches no file outside, until it is trusted", async (context) => {
  const model = fixture("ifc4.ifc");
  const files = { "a.ifc": model, "ifcls.toml": 'libraries = ["../codes.ifc"]' };
  const code = await start({ files, committed: { "a.ifc": model }, isTrusted: false, settings: { "git.enabled": false } });
  context.after(() => code.stop());
  const mark = `${code.home}/filter-ran`;
  appendFileSync(`${code.home}/my façade/.git/config`, `[filter "mark"]\n\tsmudge = touch '${mark}' && cat\n`);
  writeFileSync(`${code.home}/my façade/.gitattributes`, "*.ifc filter=mark\n");
  await code.see(".statusbar-item", "IFC4 · 6 instances");
  await code.command("IFC: Show Changes");
  await code.see(".part.panel .message", "Git is not called until the workspace is trusted");
  assert.equal(existsSync(mark), false);
  await code.command("View: Focus Problems");
  await code.see(".markers-panel .monaco-list-row", "it lies outside the workspace");

  await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
  await code.page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ }).first().click();
  await code.see(".markers-panel .monaco-list-row", "No such file");
  await code.open("a.ifc");
  await code.command("IFC: Show Changes");
  await code.see(".part.panel .message", "0 changes in a.ifc since HEAD");
  assert.equal(existsSync(mark), true);
});

test("a file too large for all its semantic tokens gets those in view", async (context) => {
  const padding = "/* padding */\n".repeat(50_000);
  const colours = { enabled: true, rules: { class: "#FF00FF" } };
  const code = await start({
    files: { "large.ifc": fixture("ifc4.ifc").replace("ENDSEC;\nEND-", `${padding}ENDSEC;\nEND-`) },
    settings: { "editor.semanticHighlighting.enabled": true, "editor.semanticTokenColorCustomizations": colours },
  });
  context.after(() => code.stop());
  const seeColoured = (entity) =>
    code.page.waitForFunction((text) => {
      const spans = [...globalThis.document.querySelectorAll(".view-line span span")];
      return spans.some((span) => span.textContent === text && globalThis.getComputedStyle(span).color === "rgb(255, 0, 255)");
    }, entity);
  await seeColoured("IFCPROJECT");
  await code.goTo(50_013, 1);
  await code.page.keyboard.insertText("#7=IFCMATERIAL('Oak',$,$);");
  await seeColoured("IFCMATERIAL");
});
