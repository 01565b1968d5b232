import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const loadGrammar = async () => require("../syntaxes/ifc.tmLanguage.json");
const grammar = await new Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar("source.ifc");

/** Each piece of text that has a scope, with the last word of that scope. */
function scopes(text) {
  let state = null;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const scoped = tokens.filter((token) => token.scopes.length > 1);
    return scoped.map((token) => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes.at(-1).split(".").at(-2)}`);
  });
}

test("every kind of value has its scope", () => {
  assert.deepEqual(scopes('DATA;#1=IFCA(#2,IFCREAL(-1.E5),.T.,$,"0F");FILE_NAME('), [
    ...["DATA section", "#1 definition", "= assignment", "IFCA class", "#2 reference", "IFCREAL type", "-1.E5 numeric"],
    ...[".T. enummember", "$ placeholder", '"0F" numeric', "FILE_NAME header"],
  ]);
});

test("strings and comments hide what is in them", () => {
  assert.deepEqual(scopes(String.raw`'#1''/*\S\''#2/*'*/`), [
    ...["' single", "#1 single", "'' escape", "/* single", String.raw`\S\' escape`, "' single", "#2 reference"],
    ...["/* block", "' block", "*/ block"],
  ]);
  assert.deepEqual(scopes("'',#2"), ["' single", "' single", "#2 reference"]);
});

test("a stray apostrophe spoils one record", () => {
  assert.equal(scopes("#1=A('it's');\n#2=B();").at(-1), "B class");
});

test("an id is one word", () => {
  const words = new RegExp(require("../language-configuration.json").wordPattern, "g");
  assert.deepEqual("#123=IFCA(#4,-1.5E3)".match(words), ["#123", "IFCA", "#4", "-1.5E3"]);
});
