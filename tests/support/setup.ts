import { afterAll, setDefaultTimeout } from "bun:test";
import { cleanUp } from "./binary.ts";

/** Generous, because tests compile the binary and start browsers on shared machines. No test asserts on time. */
const TIMEOUT_MS = 120_000;

// Bun puts the timeout back to 5 s after each test file, and bunfig.toml has no key for it.
// So it is set again as each file is resolved.
setDefaultTimeout(TIMEOUT_MS);
Bun.plugin({
  name: "default timeout",
  setup: (build) => void build.onResolve({ filter: /\.test\.ts$/ }, () => void setDefaultTimeout(TIMEOUT_MS)),
});

afterAll(cleanUp);
