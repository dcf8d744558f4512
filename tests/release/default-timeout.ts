import { setDefaultTimeout } from "bun:test";

// Bun puts the timeout back to 5 s after each test file, and bunfig.toml has no key for it.
// So it is set again as each file is resolved.
Bun.plugin({
  name: "default timeout",
  setup: (build) => void build.onResolve({ filter: /\.test\.ts$/ }, () => void setDefaultTimeout(120_000)),
});
