// Starts real VS Code (as code-server) with the packaged extension, and drives it through Chromium.

import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { chromium } from "playwright-core";

export const checkout = path.resolve(import.meta.dirname, "../../..");

export const TIMEOUT = Number(process.env.TIMEOUT ?? 60_000);
const PALETTE_ATTEMPT = 10_000;
const SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

export async function start({ settings = {}, files, viewport = { width: 1280, height: 720 }, isTrusted = true, hasWebGl = true }) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "ifcls-"));
  const folder = path.join(home, "my façade");
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  };
  Object.entries(files).forEach(([name, text]) => write(path.join(folder, name), text));
  const quiet = {
    "workbench.startupEditor": "none",
    "telemetry.telemetryLevel": "off",
    "extensions.autoCheckUpdates": false,
    "extensions.autoUpdate": false,
    "security.workspace.trust.startupPrompt": "never",
  };
  write(path.join(home, "data/User/settings.json"), JSON.stringify({ ...quiet, ...settings }));

  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: "{}" };
  const entry = path.join(checkout, "target/tools/code-server/node_modules/code-server/out/node/entry.js");
  const code = [entry, "--user-data-dir", path.join(home, "data"), "--extensions-dir", path.join(home, "extensions")];
  execFileSync("node", [...code, "--install-extension", path.join(checkout, "target/ifcls.vsix")], { env });
  const flags = "--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check --disable-proxy".split(" ");
  const server = spawn("node", [...code, ...flags, ...(isTrusted ? ["--disable-workspace-trust"] : [])], { env, detached: true });
  const host = await new Promise((resolve, reject) => {
    server.on("exit", reject);
    server.stdout.on("data", (data) => /listening on http:\/\/([\d.:]+)/.exec(data)?.slice(1).forEach(resolve));
  });
  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", ...(hasWebGl ? SOFTWARE_WEBGL : ["--disable-3d-apis"])],
  });
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(TIMEOUT);
  const first = encodeURI(`vscode-remote://${host}${path.join(folder, Object.keys(files)[0])}`);
  await page.goto(`http://${host}/?${new URLSearchParams({ folder, payload: JSON.stringify([["openFile", first]]) })}`);

  const see = (selector, hasText) => page.locator(`${selector}:visible`, { hasText }).first().waitFor();
  const pick = async (text, row, timeout = TIMEOUT) => {
    const input = page.locator(".quick-input-box input:visible");
    await input.fill(text, { timeout });
    await page.locator(".quick-input-list .monaco-list-row.focused:visible", { hasText: row }).waitFor({ timeout });
    await input.press("Enter", { timeout });
  };
  // A view that takes the focus late closes the palette, so that is opened again. `tab` names the editor to start from.
  const quickly = async (text, row, tab) => {
    const deadline = Date.now() + TIMEOUT;
    for (;;) {
      try {
        if (tab) {
          await page.locator(`.tab[data-resource-name="${tab}"]`).click();
          await page.locator(".monaco-editor textarea:focus").waitFor({ timeout: PALETTE_ATTEMPT });
        }
        await page.keyboard.press("F1");
        return await pick(text, row, PALETTE_ATTEMPT);
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
      }
    }
  };
  const configure = async (more) => {
    await quickly(">Open Workspace Settings (JSON)", "Open Workspace Settings (JSON)");
    await see(".tab.active", "settings.json");
    await see(".view-line", /^{/);
    await page.keyboard.press("Control+A");
    await page.keyboard.press("Delete");
    await page.keyboard.insertText(JSON.stringify(more));
    await page.keyboard.press("Control+S");
    await see(".tab.active:not(.dirty)", "settings.json");
    await page.locator(".tab.active", { hasText: "settings.json" }).click({ button: "middle" });
  };
  // The menu of actions draws only the rows in view and ignores the mouse until it has moved, so this uses the keys.
  const act = async (title) => {
    await page.keyboard.press("Control+Period");
    const focused = page.locator(".action-widget .monaco-list-row.focused");
    const passed = new Set();
    for (let row = await focused.textContent(); row !== title; row = await focused.textContent()) {
      if (passed.has(row)) {
        throw new Error(`"${title}" is not among the actions: ${[...passed].join(", ")}`);
      }
      passed.add(row);
      await page.keyboard.press("ArrowDown");
    }
    await page.keyboard.press("Enter");
  };
  const seeErrors = (count) => {
    const label = count > 0 ? `[aria-label^="Errors: ${count}"]` : ':not([aria-label^="Errors"])';
    return see(`[id="status.problems"] a${label}`);
  };
  return {
    page,
    see,
    seeErrors,
    act,
    pick,
    configure,
    home,
    command: (title) => quickly(`>${title}`, title),
    open: (name) => quickly(name, name),
    goTo: async (line, column, tab) => {
      await quickly(`:${line}:${column}`, `line ${line}`, tab);
      await see(".statusbar-item", `Ln ${line},`);
    },
    stop: async () => {
      await browser.close();
      process.kill(-server.pid, "SIGKILL");
      fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
