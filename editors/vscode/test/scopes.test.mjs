// The TextMate grammar, through the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => require("../syntaxes/lsys.tmLanguage.json"),
}).loadGrammar("source.lsys");

/** For each line, a function from a column to its innermost scope. */
function scopes(lines) {
  let state = textmate.INITIAL;
  return lines.map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return (column) => tokens.find((token) => token.endIndex > column).scopes.at(-1);
  });
}

/** Each row is a line, and the scopes of some words in it. */
function check(...rows) {
  scopes(rows.map(([line]) => line)).forEach((scopeAt, index) => {
    const [line, wanted] = rows[index];
    for (const [word, scope] of Object.entries(wanted)) {
      assert.equal(scopeAt(line.indexOf(word)), `${scope}.lsys`, `${word} in ${line}`);
    }
  });
}

const [MODULE, VARIABLE] = ["entity.name.type.module", "variable.other"];
const [HEADING, DECLARATION] = ["keyword.other.heading", "keyword.other.declaration"];

test("a sign is a module in a successor, and an operator in a value", () => {
  check(
    ["Seed : age > 1 --> + Leaf(2 - 1) : odds", {
      Seed: MODULE, age: VARIABLE, "-->": "keyword.operator.arrow", "+": "support.class.symbol",
      Leaf: MODULE, "- 1": "keyword.operator", 2: "constant.numeric", odds: VARIABLE,
    }],
    ["  Bud --> @Gc Color(\"#fff\")", { Bud: MODULE, Gc: "support.class", Color: "support.class", fff: "string.quoted.double" }],
  );
});

test("a statement goes on over indented lines", () => {
  check(
    ["param size = sqrt(pi)", { param: DECLARATION, sqrt: "support.function", pi: "constant.language" }],
    ["    in 1..own(9)", { in: "keyword.control", "..": "keyword.operator", own: "entity.name.function" }],
    ["AXIOM: Bud", { AXIOM: HEADING, Bud: MODULE }],
    ["    let half = size / 2; Leaf", { let: DECLARATION, size: VARIABLE, Leaf: MODULE }],
    ["    for (i in xs) { Stem }", { for: "keyword.control", xs: VARIABLE, Stem: MODULE }],
    ["  derivation length: steps", { length: HEADING, steps: VARIABLE }],
    ["let twig = grow(2) { Leaf } + other", { grow: "keyword.control", Leaf: MODULE, other: VARIABLE }],
    ["view background: tint", { background: "support.type.property-name", tint: VARIABLE }],
    ["Start: {", { Start: HEADING }],
    ["count = 0; }", { count: VARIABLE }],
  );
});

test("libraries, their copies, and what they keep private", () => {
  const [KEYWORD, COPY] = ["keyword.control", "entity.name.namespace"];
  check(
    ["import \"std/ting\" as hex with (sides: 6)", { "as ": KEYWORD, hex: COPY, with: KEYWORD, sides: VARIABLE }],
    ["random: lineage", { random: HEADING, lineage: "constant.language" }],
    ["private let t = grow(9) with (hex.sides: v.x) { gate.Post }", {
      private: DECLARATION, with: KEYWORD, hex: COPY, "v.x": VARIABLE, gate: COPY, Post: MODULE,
    }],
    ["private module Peg", { private: DECLARATION, Peg: MODULE }],
    ["private with --> F(as) f.f", { private: MODULE, with: MODULE, "as)": VARIABLE, "f.": "support.class" }],
  );
});

test("comments and directives", () => {
  check(
    ["/// A --> B", { A: "comment.line.documentation" }],
    ["#define TURN \\", { define: "keyword.control.directive" }],
    ["  turn", { turn: VARIABLE }],
    ["A --> # Leaf /* open", { "#": "support.class.symbol", Leaf: MODULE }],
    ["shut */ // end", { shut: "comment.block", end: "comment.line.double-slash" }],
  );
});

test("an unclosed parenthesis spoils only its own statement", () => {
  check(["A --> F(1 +", {}], ["Bud --> F", { Bud: MODULE }]);
});

test("each rule and declaration of the bundled grammars starts afresh", () => {
  for (const folder of ["grammars", "stdlib"].map((name) => new URL(`../../../${name}/`, import.meta.url))) {
    for (const name of readdirSync(folder).filter((file) => file.endsWith(".lsys"))) {
      const lines = readFileSync(new URL(name, folder), "utf8").split("\n");
      scopes(lines).forEach((scopeAt, index) => {
        if (!/^[A-Za-z]/.test(lines[index])) return;
        assert.match(scopeAt(0), /^(keyword\.other|entity\.name\.(type|namespace)|support\.class)/, `${name}:${index + 1}`);
      });
    }
  }
});
