import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const grammarWords = ["grammar", "seq", "choice", "repeat", "repeat1", "optional", "token", "field", "alias"];

export default typescript.config(
  { ignores: ["**/dist"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: typescript.configs.strictTypeChecked,
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowAny: false, allowNullish: false }] },
  },
  // Its functions run in the preview's page.
  { files: ["**/test/preview-page.mjs"], languageOptions: { globals: globals.browser } },
  {
    files: ["**/grammar.js"],
    languageOptions: { globals: Object.fromEntries(grammarWords.map((word) => [word, "readonly"])) },
  },
);
