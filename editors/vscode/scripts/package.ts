// Builds a .vsix with the server inside. Without options, that is target/ifcls.vsix for this platform.

import { createVSIX } from "@vscode/vsce";
import { build, type Metafile } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";
import { bundledPackages, hostTarget, linkedCrates, notices } from "./notices";

/** web-ifc and three go only into the worker and the page, so they are not loaded until a preview opens. */
async function bundle(extension: string): Promise<Metafile[]> {
  const common = { absWorkingDir: extension, bundle: true, minify: true, metafile: true } as const;
  const results = await Promise.all([
    build({ ...common, entryPoints: ["src/extension.ts"], outfile: "dist/extension.js", platform: "node", external: ["vscode"] }),
    build({ ...common, entryPoints: ["worker/main.ts"], outfile: "dist/worker.js", platform: "node" }),
    build({ ...common, entryPoints: ["webview/main.ts", "webview/style.css"], outdir: "dist/webview", platform: "browser" }),
  ]);
  fs.cpSync(require.resolve("web-ifc/web-ifc-node.wasm"), path.join(extension, "dist/web-ifc-node.wasm"));
  return results.map((result) => result.metafile);
}

function buildServer(checkout: string): string {
  const folder = path.join(checkout, "target");
  execFileSync("cargo", ["build", "--release", "--locked", "--target-dir", folder], { cwd: checkout, stdio: "inherit" });
  return path.join(folder, "release", process.platform === "win32" ? "ifcls.exe" : "ifcls");
}

async function main(): Promise<void> {
  const extension = path.resolve(__dirname, "..");
  const checkout = path.resolve(extension, "../..");
  const { values: options } = parseArgs({
    options: {
      program: { type: "string" },
      // Rust's and VS Code's names for what the program runs on.
      target: { type: "string", default: hostTarget() },
      platform: { type: "string", default: `${process.platform}-${process.arch}` },
      output: { type: "string", default: path.join(checkout, "target/ifcls.vsix") },
    },
  });

  const program = options.program ?? buildServer(checkout);
  fs.rmSync(path.join(extension, "bin"), { recursive: true, force: true });
  fs.cpSync(program, path.join(extension, "bin", path.basename(program)));
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    fs.cpSync(path.join(checkout, licence), path.join(extension, "dist", licence));
  }
  const bundles = await bundle(extension);
  const components = [...bundledPackages(extension, bundles), ...linkedCrates(checkout, options.target)];
  fs.writeFileSync(path.join(extension, "dist/THIRD-PARTY-NOTICES.txt"), notices(components, options.target));
  await createVSIX({
    cwd: extension,
    packagePath: options.output,
    target: options.platform,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
}

void main();
