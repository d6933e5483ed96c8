// Runs lsc and Chromium for the tests in this folder.

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const LSC = resolve(process.env.LSC ?? join(PROJECT, "target/release/lsc"));

/** A folder that is removed when the tests end. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "lsc-test-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const lsc = (cwd, ...args) =>
  execFileSync(LSC, args, { cwd, stdio: "pipe", encoding: "utf8" });

/** Starts `lsc view`, and gives its address and a function that stops it. */
export function view(...args) {
  const child = spawn(LSC, ["view", "--no-open", "--port", "0", ...args]);
  process.on("exit", () => child.kill());
  return new Promise((done, fail) => {
    let said = "";
    child.on("error", fail).on("exit", () => fail(new Error(said)));
    child.stderr.on("data", (text) => {
      const [address] = (said += text).match(/http:\S+\//) ?? [];
      if (address) done({ address, stop: () => child.kill() });
    });
  });
}

export function launch() {
  const onPath = () => execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath(),
    // WebGL in software, for machines with no graphics card.
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
}
