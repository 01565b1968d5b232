// Gathers the licences of all that the package holds: npm packages in the bundles, and crates in the server.

import type { Metafile } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

interface Component {
  name: string;
  version: string;
  licence: string;
  source: string;
  folder: string;
}

interface CargoMetadata {
  packages: { name: string; version: string; license: string | null; source: string | null; manifest_path: string }[];
}

/** The npm package does not name the libraries in its WebAssembly. These are from its src/cpp/CMakeLists.txt. */
const WITHIN_WEB_IFC = [
  "artem-ogre/CDT",
  "fastfloat/fast_float",
  "g-truc/glm",
  "gabime/spdlog",
  "mapbox/earcut.hpp",
  "mariusbancila/stduuid",
  "martinus/unordered_dense",
  "QuimMoya/tinynurbs",
];
const WEB_IFC_SOURCE = [
  "https://github.com/ThatOpen/engine_web-ifc, which is built with these libraries, each under its own licence:",
  ...WITHIN_WEB_IFC.map((repository) => `  https://github.com/${repository}`),
].join("\n");

export function bundledPackages(extension: string, bundles: Metafile[]): Component[] {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  return [...folders].sort().map((relative) => {
    const folder = path.join(extension, relative);
    const manifest = fs.readFileSync(path.join(folder, "package.json"), "utf8");
    const { name, version, license } = JSON.parse(manifest) as { name: string; version: string; license: string };
    const source = name === "web-ifc" ? WEB_IFC_SOURCE : `the npm package ${name}@${version}`;
    return { name, version, licence: license, source, folder };
  });
}

/** What the program holds that is no crate. */
function otherParts(target: string): string {
  const parts = [
    "Rust's standard library (MIT OR Apache-2.0): https://github.com/rust-lang/rust",
    "Facts from the IFC schemas and property sets by buildingSMART International: https://www.buildingsmart.org",
    "Coordinate systems from the EPSG dataset of the IOGP: https://epsg.org/terms-of-use.html",
  ];
  if (target.endsWith("windows-gnu")) {
    parts.push("The mingw-w64 runtime (ZPL-2.1 and other permissive licences): https://www.mingw-w64.org");
    parts.push("libgcc (GPL-3.0 WITH GCC-exception-3.1): https://gcc.gnu.org");
  }
  return parts.join("\n");
}

export function hostTarget(): string {
  return execFileSync("rustc", ["--print", "host-tuple"], { encoding: "utf8" }).trim();
}

export function linkedCrates(checkout: string, target: string): Component[] {
  const cargo = (command: string): string =>
    execFileSync("cargo", command.split(" "), { cwd: checkout, encoding: "utf8", maxBuffer: Infinity });
  const tree = cargo(`tree --locked --package ifcls --target ${target} --edges normal,no-proc-macro --prefix none`);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(cargo(`metadata --locked --format-version 1 --filter-platform ${target}`)) as CargoMetadata;
  return packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({
      name,
      version,
      licence: license ?? "see below",
      source: `the crate ${name} ${version}`,
      folder: path.dirname(manifest_path),
    }));
}

/** A text that several components share is printed once. */
export function notices(components: Component[], target: string): string {
  const firstUser = new Map<string, string>();
  const sections = components.map(({ name, version, licence, source, folder }) => {
    const files = fs.readdirSync(folder, { withFileTypes: true });
    const licences = files.filter((file) => file.isFile() && /^(licen[cs]e|copying|notice|unlicense)/i.test(file.name));
    const texts = licences.map((file) => {
      const text = fs.readFileSync(path.join(folder, file.name), "utf8").trim();
      const earlier = firstUser.get(text);
      if (earlier !== undefined) {
        return `${file.name}: the same as ${earlier} above.`;
      }
      firstUser.set(text, `${file.name} of ${name}`);
      return `${file.name}:\n\n${text}`;
    });
    return [`${name} ${version} (${licence})\nSource: ${source}`, ...texts].join("\n\n");
  });
  return ["This package includes the following works.", otherParts(target), ...sections].join(`\n\n${"=".repeat(80)}\n\n`) + "\n";
}
