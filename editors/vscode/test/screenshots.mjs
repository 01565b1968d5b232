// Takes pictures of the main features in a light and a dark theme, into target/screenshots.

import { copyFileSync, readFileSync } from "node:fs";
import { lineOf } from "./models.mjs";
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
  const files = { "clean.ifc": example("clean.ifc"), "faults.ifc": example("faults.ifc"), "house.ifc": example("house.ifc") };
  const code = await start({ files, settings, viewport: { width: 1200, height: 640 } });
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
  } catch (error) {
    await shoot("failure");
    throw error;
  } finally {
    await code.stop();
  }
}
copyFileSync(`${checkout}/target/screenshots/preview-dark.png`, `${checkout}/docs/preview.png`);
