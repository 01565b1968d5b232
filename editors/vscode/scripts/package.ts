// Builds target/ifcls.vsix for this platform, with the server inside.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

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
  await build({
    entryPoints: [path.join(extension, "src/extension.ts")],
    outfile: path.join(extension, "dist/extension.js"),
    bundle: true,
    minify: true,
    platform: "node",
    external: ["vscode"],
  });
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
