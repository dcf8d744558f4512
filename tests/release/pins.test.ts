import { expect, test } from "bun:test";
import { join } from "node:path";
import manifest from "../../package.json";
import { ROOT } from "../support/binary.ts";

const read = (file) => Bun.file(join(ROOT, file)).text();

test("every dependency is pinned to one version", () => {
  const versions = Object.entries({ ...manifest.dependencies, ...manifest.devDependencies });
  expect(versions.filter(([, version]) => !/^\d+\.\d+\.\d+$/.test(version))).toEqual([]);
});

test("bun.lock names no registry, so it installs from whichever is configured", async () => {
  expect(await read("bun.lock")).not.toMatch(/\w+:\/\//);
});

test("the image is built with the pinned Bun", async () => {
  expect(await read("Dockerfile")).toContain(`FROM oven/bun:${manifest.dependencies.bun} `);
});
