// Takes pictures of the main features in a light and a dark theme, into target/screenshots.

import { copyFileSync, readFileSync } from "node:fs";
import { house, lineOf, revisedHouse } from "./models.mjs";
import { previewIn } from "./preview-page.mjs";
import { checkout, start } from "./workbench.mjs";

const example = (name) => readFileSync(`${checkout}/examples/${name}`, "utf8");

for (const theme of ["Light", "Dark"]) {
  const settings = {
    "workbench.colorTheme": `Default ${theme} Modern`,
    "workbench.activityBar.location": "hidden",
    "window.commandCenter": false,
    "editor.minimap.enabled": false,
    "editor.stickyScroll.enabled": false,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.fontSize": 13,
    "editor.wordWrap": "on",
    "editor.lightbulb.enabled": "off",
    "breadcrumbs.enabled": false,
  };
  const files = { "clean.ifc": example("clean.ifc"), "faults.ifc": example("faults.ifc"), "house.ifc": house, "revised.ifc": revisedHouse };
  const code = await start({ files, committed: { ...files, "revised.ifc": house }, settings, viewport: { width: 1200, height: 640 } });
  const shoot = async (name, clip) => {
    await code.page.mouse.move(0, 0);
    await code.page.waitForTimeout(1500);
    await code.page.screenshot({ path: `${checkout}/target/screenshots/${name}-${theme.toLowerCase()}.png`, clip });
  };
  try {
    await code.see(".view-line", "GlobalId:");
    await code.page.locator(".pane-header", { hasText: "my façade" }).click();
    await code.command("Explorer: Focus on Outline View");
    await code.see(".outline-element", "Ground floor");
    await shoot("outline");

    await code.command("View: Toggle Primary Side Bar Visibility");
    await code.goTo(24, 2);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", "Floor plan");
    await shoot("hover", { x: 0, y: 100, width: 1200, height: 450 });
    await code.page.keyboard.press("Escape");

    await code.goTo(26, 67);
    await code.page.keyboard.press("Control+Space");
    await code.see(".suggest-widget .monaco-list-row");
    await shoot("completion");
    await code.page.keyboard.press("Escape");

    await code.open("faults.ifc");
    await code.see(".squiggly-error");
    await code.goTo(13, 66);
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", "IfcClassification");
    await shoot("faults");

    await code.command("View: Close All Editors");
    await code.open("house.ifc");
    await code.see(".tab.active", "house.ifc");
    await code.command("IFC: Open Preview");
    await code.goTo(lineOf("#106="), 42, "house.ifc");
    await previewIn(code).see("#caption", "South wall");
    // The line between the two groups, moved to give the text more room.
    await code.page.mouse.move(600, 300);
    await code.page.mouse.down();
    await code.page.mouse.move(755, 300, { steps: 5 });
    await code.page.mouse.up();
    await previewIn(code).press("Fit");
    await code.goTo(lineOf("#106="), 42, "house.ifc");
    await shoot("preview", { x: 0, y: 30, width: 1200, height: 610 });

    await code.command("IFC: Show Documents");
    await code.see(".part.panel .monaco-list-row", "Floor plans");
    await shoot("documents");

    await code.command("View: Toggle Panel Visibility");
    await code.goTo(lineOf("#410="), 2, "house.ifc");
    await code.openActions();
    await shoot("menu");
    await code.page.keyboard.press("Escape");
    await code.act("Set property…");
    await code.see(".quick-input-title", "Set property");
    await shoot("picker");
    await code.page.keyboard.press("Escape");

    await code.goTo(lineOf("#106="), 37, "house.ifc");
    await code.command("Show or Focus Hover");
    await code.see(".monaco-hover", "ExtrudedDirection");
    await shoot("explanation");

    await code.command("IFC: Select Objects");
    await code.see(".quick-input-title", "Select Objects");
    await code.page.keyboard.insertText("IfcWindow, Nmae=/K/");
    await code.see(".quick-input-message", "Nmae");
    await shoot("selector");
    await code.answer("Nmae", "IfcWindow");
    await previewIn(code).see("#selected");
    await shoot("selection");

    await code.command("View: Close All Editors");
    await code.open("revised.ifc");
    await code.command("IFC: Open Preview");
    await code.command("IFC: Show Changes");
    await previewIn(code).see("#removed");
    await shoot("changes");
  } catch (error) {
    await shoot("failure");
    throw error;
  } finally {
    await code.stop();
  }
}
copyFileSync(`${checkout}/target/screenshots/preview-dark.png`, `${checkout}/docs/preview.png`);
