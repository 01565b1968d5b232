// Starts real VS Code (as code-server) with the packaged extension, and drives it through Chromium.

import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { chromium } from "playwright-core";

export const checkout = path.resolve(import.meta.dirname, "../../..");

export const TIMEOUT = Number(process.env.TIMEOUT ?? 60_000);
export const WITHOUT_HINTS = { "ifcls.inlayHints.attributeNames": false, "ifcls.inlayHints.referenceNames": false };
const PALETTE_ATTEMPT = 10_000;
const MOST_ATTEMPTS = 5;
const SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** Repeats an action until its outcome is seen. */
async function seeOutcome(action, outcome) {
  const deadline = Date.now() + TIMEOUT;
  for (;;) {
    await action().catch(() => undefined);
    try {
      return await outcome();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
  }
}

/** The first of `files` is opened. `committed` are files as Git has them. */
export async function start({ settings = {}, files, committed, viewport = { width: 1280, height: 720 }, isTrusted = true, hasWebGl = true }) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "ifcls-"));
  const folder = path.join(home, "my façade");
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  };
  const writeAll = (texts) => Object.entries(texts).forEach(([name, text]) => write(path.join(folder, name), text));
  const git = (...parameters) => execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.org", ...parameters], { cwd: folder });
  if (committed) {
    writeAll(committed);
    git("init", "--quiet", "--initial-branch=main");
    git("add", ".");
    git("commit", "--quiet", "--message=Start");
  }
  writeAll(files);
  const quiet = {
    "workbench.startupEditor": "none",
    "telemetry.telemetryLevel": "off",
    "extensions.autoCheckUpdates": false,
    "extensions.autoUpdate": false,
    "security.workspace.trust.startupPrompt": "never",
  };
  write(path.join(home, "data/User/settings.json"), JSON.stringify({ ...quiet, ...settings }));

  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, XDG_CACHE_HOME: home, EXTENSIONS_GALLERY: "{}" };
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
  // Some of VS Code's own commands, such as Format Document, do nothing until this stage of its start is over.
  await page.waitForFunction(() => performance.getEntriesByName("code/didCreateWorkbenchContributions/3").length > 0);

  const see = (selector, hasText) => page.locator(`${selector}:visible`, { hasText }).first().waitFor();
  const pick = async (text, row, timeout = TIMEOUT) => {
    const input = page.locator(".quick-input-box input:visible");
    await input.fill(text, { timeout });
    await page.locator(".quick-input-list .monaco-list-row.focused:visible", { hasText: row }).waitFor({ timeout });
    await input.press("Enter", { timeout });
  };
  // The editor takes the focus a moment after the click, and would take it from a palette opened meanwhile.
  const clickTab = async (name, timeout = TIMEOUT) => {
    await page.locator(`.tab[data-resource-name="${name}"]`).click();
    await page.locator(".monaco-editor textarea:focus").waitFor({ timeout });
  };
  // A view that takes the focus late closes the palette, so that is opened again. `tab` names the editor to start from.
  const quickly = (text, row, tab) =>
    untilItWorks(async () => {
      if (tab) {
        await clickTab(tab, PALETTE_ATTEMPT);
      }
      await page.keyboard.press("F1");
      await pick(text, row, PALETTE_ATTEMPT);
    });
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
  // VS Code drops the request if it looks for a light bulb meanwhile, as it does soon after the cursor has moved.
  // The keys are pressed again only once it has said so, since in an open menu they would choose the first entry.
  const openActions = async () => {
    const menu = page.locator(".action-widget .monaco-list-row.focused");
    const excuse = page.locator(".monaco-editor-overlaymessage");
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      // The keys close an earlier message themselves, where Escape would close a notification in its place.
      const [earlier] = await excuse.elementHandles();
      await page.keyboard.press("Control+Period");
      await earlier?.waitForElementState("hidden");
      await menu.or(excuse).first().waitFor();
      if (await menu.isVisible()) {
        return;
      }
    }
    throw new Error("There are no actions");
  };
  // The menu of actions draws only the rows in view and ignores the mouse until it has moved, so this uses the keys.
  const chooseAction = async (title) => {
    const focused = page.locator(".action-widget .monaco-list-row.focused");
    const isWanted = (row) => (title instanceof RegExp ? title.test(row) : row === title);
    const passed = new Set();
    for (let row = await focused.textContent(); !isWanted(row); row = await focused.textContent()) {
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
    act: (title) => openActions().then(() => chooseAction(title)),
    openActions,
    chooseAction,
    clickTab,
    pick,
    configure,
    home,
    command: (title) => quickly(`>${title}`, title),
    choose: async (title, text, row) => {
      await see(".quick-input-title", title);
      await pick(text, row);
    },
    answer: async (question, text) => {
      await see(".quick-input-message", question);
      const input = page.locator(".quick-input-box input:visible");
      await input.fill(text);
      await input.press("Enter");
    },
    // A menu takes no click in its first moments.
    chooseFromMenu: (title) => {
      const entry = page.locator(".monaco-menu .action-label", { hasText: title });
      return entry.waitFor().then(() => seeOutcome(() => entry.click({ timeout: PALETTE_ATTEMPT }), () => entry.waitFor({ state: "hidden", timeout: PALETTE_ATTEMPT / 5 })));
    },
    goToInstance: async (query, row) => {
      await quickly(">IFC: Go to Instance", "IFC: Go to Instance");
      await see('.quick-input-box input[placeholder^="#id"]');
      await pick(query, row);
      await page.locator(".monaco-editor textarea:focus").waitFor();
    },
    signalServer: (signal) => execFileSync("pkill", ["--signal", signal, "--full", `^${home}/extensions/.*/bin/ifcls server`]),
    git,
    ifcls: (...parameters) => execFileSync(path.join(checkout, "target/release/ifcls"), parameters, { cwd: folder, encoding: "utf8" }),
    pictureFailure: async ({ passed, name }) => {
      if (!passed) {
        await page.screenshot({ path: path.join(checkout, "target/failures", `${name.replace(/\W+/g, "-").slice(0, 60)}.png`) });
      }
    },
    write: (name, text) => writeAll({ [name]: text }),
    read: (name) => fs.readFileSync(path.join(folder, name), "utf8"),
    seeNo: (selector) => page.locator(`${selector}:visible`).first().waitFor({ state: "hidden" }),
    open: async (name) => {
      await quickly(name, name);
      await see(`.editor-group-container.active .tab.active[data-resource-name="${name}"]`);
      // The editor takes the focus a moment after its tab shows, and would take it from a palette opened meanwhile.
      await page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${encodeURI(name)}"] textarea:focus`).waitFor();
    },
    // The dialog reads the folder as the path is typed, and takes no Enter meanwhile.
    choosePath: async (name) => {
      const input = page.locator(".quick-input-box input:visible");
      await see(".quick-input-list .monaco-list-row", "..");
      await input.fill(path.join(folder, name));
      await seeOutcome(() => input.press("Enter", { timeout: PALETTE_ATTEMPT }), () => input.waitFor({ state: "hidden", timeout: PALETTE_ATTEMPT / 5 }));
    },
    reload: async () => {
      // The address names a file to open, which a reload in the desktop program would not.
      await page.evaluate((query) => globalThis.history.replaceState(null, "", `/?${query}`), String(new URLSearchParams({ folder })));
      const loaded = page.waitForEvent("load");
      await quickly(">Developer: Reload Window", "Developer: Reload Window");
      await loaded;
    },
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

/** Clicks a tree's row, once, and sees the cursor on a line. */
export async function followRow(row, line) {
  await row.click();
  await row.page().locator(".statusbar-item:visible", { hasText: `Ln ${line}, Col 1` }).first().waitFor();
}

/** Repeats an attempt that fails, until the time is up. */
async function untilItWorks(attempt) {
  const deadline = Date.now() + TIMEOUT;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
  }
}
