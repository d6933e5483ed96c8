// Runs `lsc view` for a grammar, and opens its page in the browser.

import { type ChildProcess, spawn } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

interface Preview {
  process: ChildProcess;
  address: Promise<string>;
}

/** One preview a file, until the editor closes. */
export class Previews implements vscode.Disposable {
  private readonly running = new Map<string, Preview>();

  async open(program: string): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (document === undefined || document.isUntitled) {
      void vscode.window.showErrorMessage("Save the grammar first: the preview follows its file.");
      return;
    }
    await document.save();
    const preview = this.running.get(document.fileName) ?? this.start(program, document.fileName);
    try {
      await vscode.env.openExternal(vscode.Uri.parse(await preview.address));
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      void vscode.window.showErrorMessage(`The preview did not start: ${cause}`);
    }
  }

  dispose(): void {
    for (const preview of this.running.values()) preview.process.kill();
  }

  private start(program: string, file: string): Preview {
    const process = spawn(program, ["view", "--no-open", file], {
      cwd: path.dirname(file),
      stdio: ["ignore", "ignore", "pipe"],
    });
    const address = new Promise<string>((resolve, reject) => {
      let said = "";
      const listen = (chunk: Buffer): void => {
        said += chunk.toString();
        const found = / at (http:\/\/\S+);/.exec(said)?.[1];
        if (found === undefined) return;
        process.stderr.off("data", listen).resume();
        resolve(found);
      };
      const end = (cause: Error): void => {
        this.running.delete(file);
        reject(cause);
      };
      process.stderr.on("data", listen);
      process.on("error", end).on("close", () => end(new Error(said.trim())));
    });
    const preview = { process, address };
    this.running.set(file, preview);
    return preview;
  }
}
