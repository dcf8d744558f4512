import { expect, test } from "bun:test";
import { join } from "node:path";
import { emptyFolder, ROOT } from "../support/binary.ts";
import { startLab } from "../support/lab.ts";
import { ORDERS_SEED } from "./orders.ts";

const node = Bun.which("node");

test.skipIf(!node)("connect and scopeGuard work under Node", async () => {
  await using lab = await startLab(ORDERS_SEED, { controlToken: "let-me-in" });
  const { outputs } = await Bun.build({
    entrypoints: [join(import.meta.dir, "under-node.ts")],
    target: "node",
    outdir: emptyFolder(),
    naming: "[name].mjs",
  });
  expect(await Bun.$`${node} ${outputs[0].path} ${lab.url} let-me-in`.cwd(ROOT).json()).toEqual({
    runtime: "node",
    allowed: "alice",
    refused: 403,
    misdirected: 503,
    checked: true,
    missing: ["orders:write"],
    mistake: 400,
  });
});
