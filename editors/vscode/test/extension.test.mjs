// The extension's own code against the real lsc, which LSC names, with a stand-in for VS Code.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import { buildSync } from "esbuild";

const require = createRequire(import.meta.url);
const lsc = process.env.LSC ?? "lsc";
const folder = mkdtempSync(join(tmpdir(), "lsys "));
after(() => rmSync(folder, { recursive: true }));

const [bundle] = buildSync({
  entryPoints: [fileURLToPath(new URL("../src/extension.ts", import.meta.url))],
  bundle: true,
  platform: "node",
  packages: "external",
  write: false,
}).outputFiles;

/** Activates the extension in an editor that has these documents open, and records what it does. */
function activate(context, documents, program = lsc) {
  const seen = { commands: {}, servers: [], claimed: [], opened: [], errors: [] };
  const vscode = {
    workspace: {
      textDocuments: documents,
      getConfiguration: () => ({ get: () => program }),
      createFileSystemWatcher() {},
      onDidOpenTextDocument() {},
      onDidChangeConfiguration() {},
    },
    commands: { registerCommand: (name, run) => void (seen.commands[name] = run) },
    languages: { setTextDocumentLanguage: (document) => seen.claimed.push(document.fileName) },
    window: { activeTextEditor: { document: documents[0] }, showErrorMessage: (text) => seen.errors.push(text) },
    env: { openExternal: (address) => seen.opened.push(address) },
    Uri: { parse: (address) => address },
  };
  class LanguageClient {
    constructor(_id, _name, server) {
      seen.servers.push(server);
    }
    start() {}
  }
  const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const module = {};
  new Function("module", "require", bundle.text)(module, (name) => standIns[name] ?? require(name));
  const subscriptions = [];
  module.exports.activate({ subscriptions });
  context.after(() => subscriptions.forEach((each) => each?.dispose()));
  return seen;
}

function document(name, languageId, text) {
  const fileName = join(folder, name);
  return { fileName, languageId, getText: () => text, save: () => writeFileSync(fileName, text) };
}

test("one server is started, and each command of the manifest exists", (context) => {
  const seen = activate(context, [document("a.lsys", "lsys", ""), document("b.lsys", "lsys", "")]);
  assert.deepEqual(seen.servers, [{ command: lsc, args: ["lsp"] }]);
  const declared = require("../package.json").contributes.commands.map(({ command }) => command);
  assert.deepEqual(Object.keys(seen.commands).sort(), declared.sort());
});

test("of .l files, only a model that has no language is claimed", (context) => {
  const model = document("model.l", "plaintext", "Lsystem: 1\n");
  const others = [document("flex.l", "plaintext", "%%\naxiom: ;\n"), document("taken.l", "lex", "Axiom: F")];
  const seen = activate(context, [model, ...others]);
  assert.deepEqual([seen.claimed, seen.servers], [[model.fileName], []]);
  assert.deepEqual(require("../package.json").contributes.languages[0].extensions, [".lsys"]);
});

test("the preview opens a page that lsc serves, once a file", async (context) => {
  const seen = activate(context, [document("雲 a.lsys", "lsys", "Axiom: F")]);
  await seen.commands["lsys.preview"]();
  await seen.commands["lsys.preview"]();
  assert.deepEqual([seen.errors, seen.opened[1]], [[], seen.opened[0]]);
  assert.match(await (await fetch(seen.opened[0])).text(), /<html/i);
});

test("a missing program is reported", async (context) => {
  const seen = activate(context, [document("a.lsys", "lsys", "")], join(folder, "no-lsc"));
  await seen.commands["lsys.preview"]();
  assert.match(seen.errors[0], /did not start.*no-lsc/);
});

test("each snippet parses, and is formatted", () => {
  for (const { prefix, body } of Object.values(require("../snippets.json"))) {
    const text = [body].flat().join("\n").replace(/\$\{\d:([^}]*)\}|\$0/g, "$1").replace("\t", "    ");
    const input = `${["for", "if"].includes(prefix) ? "Axiom: " : ""}${text.trim()}\n`;
    const run = spawnSync(lsc, ["fmt", "-"], { input, encoding: "utf8" });
    assert.equal(run.stdout, input, run.stderr);
  }
});
