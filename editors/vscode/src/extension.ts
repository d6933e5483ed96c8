// Starts the language server, and adds the commands.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { Previews } from "./preview";

const LANGUAGE = "lsys";

let client: LanguageClient | undefined;

function program(): string {
  return vscode.workspace.getConfiguration(LANGUAGE).get("command", "lsc");
}

export function activate(context: vscode.ExtensionContext): void {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.{lsys,l,h,v,map,mat}");
  const previews = new Previews();
  const startIfNeeded = async (document: vscode.TextDocument): Promise<void> => {
    if (isCpfgModel(document)) {
      await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    } else if (document.languageId === LANGUAGE && client === undefined) {
      await restart(watcher);
    }
  };
  context.subscriptions.push(
    watcher,
    previews,
    vscode.commands.registerCommand("lsys.restart", () => restart(watcher)),
    vscode.commands.registerCommand("lsys.preview", () => previews.open(program())),
    vscode.workspace.onDidOpenTextDocument(startIfNeeded),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("lsys.command")) await restart(watcher);
    }),
  );
  vscode.workspace.textDocuments.forEach((document) => void startIfNeeded(document));
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}

/** flex uses `.l` too, so a file must look like a model, and have no language yet. */
function isCpfgModel(document: vscode.TextDocument): boolean {
  if (document.languageId !== "plaintext" || !/\.l$/i.test(document.fileName)) return false;
  const text = document.getText();
  return /^\s*(lsystem|axiom|derivation length)\s*:/im.test(text) && !/^%%/m.test(text);
}

async function restart(watcher: vscode.FileSystemWatcher): Promise<void> {
  const stopping = deactivate();
  const next = new LanguageClient(
    LANGUAGE,
    "L-systems",
    { command: program(), args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
      synchronize: { fileEvents: watcher },
    },
  );
  client = next;
  await stopping;
  try {
    await next.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot run "${program()}". Install lsc, or give its path in the setting lsys.command.`,
    );
  }
}
