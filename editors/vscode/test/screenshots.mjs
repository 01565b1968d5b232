// Takes pictures of the main features in a light and a dark theme, into target/screenshots.

import { copyFileSync, readFileSync } from "node:fs";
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
  };
  const files = { "clean.ifc": example("clean.ifc"), "faults.ifc": example("faults.ifc") };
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
  } catch (error) {
    await shoot("failure");
    throw error;
  } finally {
    await code.stop();
  }
}
copyFileSync(`${checkout}/target/screenshots/hover-dark.png`, `${checkout}/docs/hover.png`);
