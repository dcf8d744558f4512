import { test } from "bun:test";

// The docs use --json, which came in curl 7.82.
const canRunExamples =
  Bun.which("bash") && Bun.which("curl") && Bun.spawnSync(["curl", "--json", "{}", "--version"]).success;
if (!canRunExamples)
  console.warn("Skipping the tests that run curl: they need bash and curl 7.82 or later on PATH.");

export const testWithCurl = test.skipIf(!canRunExamples);
