import js from "@eslint/js";
import typescript from "typescript-eslint";

/** @param {string} names */
const globals = (names) => ({
  globals: Object.fromEntries(names.split(" ").map((name) => [name, "readonly"])),
});

export default [
  { ignores: ["vscode/dist"] },
  js.configs.recommended,
  ...typescript.configs.strict,
  { files: ["vscode/test/*"], languageOptions: globals("fetch process URL") },
  {
    files: ["tree-sitter-lsys/grammar.js"],
    languageOptions: globals("alias choice field grammar optional prec repeat repeat1 seq token"),
  },
];
