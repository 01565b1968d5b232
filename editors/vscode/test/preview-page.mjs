// Looks at the preview as a user does: by the text on it and the pixels of its canvas.

import { setTimeout as sleep } from "node:timers/promises";
import { TIMEOUT } from "./workbench.mjs";

/** Runs in the page. For all that is drawn, and what has each colour: how many pixels, and where. */
function survey(canvas) {
  const { width, height } = canvas;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(canvas, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const tests = {
    drawn: () => true,
    highlighted: (red, green, blue) => blue > red + 60,
    tinted: (red, green, blue) => red > green + 75 && Math.abs(green - blue) < 15,
    selected: (red, green, blue) => green > red + 60 && Math.abs(green - blue) < 15,
    added: (red, green, blue) => green > red + 60 && green > blue + 60,
    changed: (red, green, blue) => green > blue + 100 && red > green,
    removed: (red, green, blue) => red > green + 40 && blue > green + 40,
  };
  const patch = (isIn) => {
    const points = [];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] === 255 && isIn(data[at], data[at + 1], data[at + 2])) {
        points.push({ x: (at / 4) % width, y: Math.floor(at / 4 / width) });
      }
    }
    const columns = points.map((point) => point.x).sort((a, b) => a - b);
    const [top, bottom, left, right] = [points[0]?.y, points.at(-1)?.y, columns[0], columns.at(-1)];
    return { count: points.length, top, bottom, left, right };
  };
  return Object.fromEntries(Object.entries(tests).map(([name, isIn]) => [name, patch(isIn)]));
}

export function previewIn(code) {
  const frame = code.page.frameLocator("iframe.webview.ready:visible").frameLocator("#active-frame");
  const canvas = frame.locator("canvas");
  const pixels = async (isAsWanted = () => true) => {
    const deadline = Date.now() + TIMEOUT;
    for (;;) {
      // What was asked for before is drawn in the next frame.
      await canvas.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
      const found = await canvas.evaluate(survey);
      if (isAsWanted(found)) {
        return found;
      }
      if (Date.now() > deadline) {
        throw new Error(`The picture never met ${isAsWanted}: ${JSON.stringify(found)}`);
      }
      await sleep(100);
    }
  };
  return {
    frame,
    canvas,
    pixels,
    see: (selector, hasText) => frame.locator(`${selector}:visible`, { hasText }).first().waitFor(),
    seeNo: (selector) => frame.locator(selector).first().waitFor({ state: "hidden" }),
    press: (name) => frame.getByRole("button", { name, exact: true }).click(),
  };
}
