#!/usr/bin/env node
// The npm package's `scopelab` command. It runs under Node, and stands in for the Bun process that it starts.
import { spawn } from "node:child_process";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";
import { findBun } from "./find-bun.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const bundled = (file: string): string => fileURLToPath(new URL(`../bun/${file}`, import.meta.url));

function fail(message: string): never {
  console.error(`scopelab: ${message}`);
  process.exit(1);
}

const bun =
  findBun(import.meta.url) ??
  fail(
    "The Bun that comes with scopelab is missing. Install again, without leaving out optional dependencies.",
  );

const bunFlags = [
  // The .env and bunfig.toml of the folder that it is run in belong to the user's own app.
  "--no-env-file",
  `--config=${bundled("bunfig.toml")}`,
  // SIGKILL cannot be passed on, so Bun watches this process.
  "--no-orphans",
];
const child = spawn(bun, [...bunFlags, bundled("main.js"), ...process.argv.slice(2)], { stdio: "inherit" });

for (const signal of SIGNALS) {
  process.on(signal, () => {
    // On Windows the console signals both processes, and `kill` would end Bun before it has cleaned up.
    if (process.platform !== "win32") child.kill(signal);
  });
}
child.on("error", (error) => fail(`Cannot start ${bun}: ${error.message}`));
child.on("exit", (code, signal) => {
  if (!signal) process.exit(code);
  process.exitCode = 128 + constants.signals[signal];
  process.removeAllListeners(signal).kill(process.pid, signal);
});
