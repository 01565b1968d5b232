// Builds target/ifcls.vsix for this platform, with the server inside.

import { createVSIX } from "@vscode/vsce";
import { build, type Metafile } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { bundledPackages, linkedCrates, notices } from "./notices";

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

async function main(): Promise<void> {
  const extension = path.resolve(__dirname, "..");
  const checkout = path.resolve(extension, "../..");
  const target = path.join(checkout, "target");
  const program = process.platform === "win32" ? "ifcls.exe" : "ifcls";

  execFileSync("cargo", ["build", "--release", "--locked", "--target-dir", target], { cwd: checkout, stdio: "inherit" });
  fs.cpSync(path.join(target, "release", program), path.join(extension, "bin", program));
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    fs.cpSync(path.join(checkout, licence), path.join(extension, "dist", licence));
  }
  const bundles = await bundle(extension);
  const components = [...bundledPackages(extension, bundles), ...linkedCrates(checkout)];
  fs.writeFileSync(path.join(extension, "dist/THIRD-PARTY-NOTICES.txt"), notices(components));
  await createVSIX({
    cwd: extension,
    packagePath: path.join(target, "ifcls.vsix"),
    target: `${process.platform}-${process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
}

void main();
