import { expect, test } from "bun:test";
import * as fs from "node:fs";
import { join } from "node:path";
import { connect } from "../../src/client/connect.ts";
import { emptyFolder, run, serve, until } from "../support/binary.ts";

const seedWith = (token) => `tokens:\n  ${token}: { login: admin, scopes: [api:admin-read] }\n`;

async function watching(flags = [], cwd = emptyFolder()) {
  const file = join(cwd, "seed.yaml");
  if (!fs.existsSync(file)) fs.writeFileSync(file, seedWith("first"));
  const server = await serve(["--seed", "seed.yaml", "--watch", "--log", "off", ...flags], { cwd });
  const control = connect(server.url);
  return {
    ...server,
    cwd,
    file,
    control,
    isLive: async (token) => (await control.introspect(token)).active,
    /** Makes an edit, and returns what scopelab says to it. */
    async edit(change) {
      const from = server.output.stderr.length;
      change();
      await until(() => /reloaded.*\n/i.test(server.output.stderr.slice(from)));
      return server.output.stderr.slice(from);
    },
    [Symbol.asyncDispose]: () => server.stop(),
  };
}

test("a save in place or by rename replaces the seed, each time", async () => {
  await using lab = await watching();
  const inPlace = (text) => fs.writeFileSync(lab.file, text);
  const byRename = (text) => {
    fs.writeFileSync(`${lab.file}~`, text);
    fs.renameSync(`${lab.file}~`, lab.file);
  };
  let previous = "first";
  for (const [number, save] of [inPlace, byRename, byRename, inPlace].entries()) {
    const token = `edit${number}`;
    expect(await lab.edit(() => save(seedWith(token)))).toContain("Reloaded seed.yaml, and reset");
    expect([await lab.isLive(previous), await lab.isLive(token)]).toEqual([false, true]);
    previous = token;
  }
  await lab.control.reset();
  expect(await lab.isLive(previous)).toBe(true);
});

test("a swapped link, as in a Kubernetes volume, is a save", async () => {
  const cwd = emptyFolder();
  for (const name of ["old", "new"]) fs.writeFileSync(join(cwd, name), seedWith(name));
  fs.symlinkSync("old", join(cwd, "seed.yaml"));
  await using lab = await watching([], cwd);
  fs.symlinkSync("new", join(cwd, "link"));
  await lab.edit(() => fs.renameSync(join(cwd, "link"), lab.file));
  expect(await lab.isLive("new")).toBe(true);
});

test("a broken, half-written, empty or missing file keeps the state, until the next good save", async () => {
  await using lab = await watching();
  await lab.control.clock({ advance_seconds: 5 });
  const before = await lab.control.snapshot();
  for (const [change, error] of [
    [() => fs.writeFileSync(lab.file, "foundry:\n  usres: []\n"), "seed.yaml:2:3: error"],
    [() => fs.writeFileSync(lab.file, seedWith("half").slice(0, -12)), "error"],
    [() => fs.writeFileSync(lab.file, ""), "The file is empty"],
    [() => fs.rmSync(lab.file), "There is no such file"],
  ]) {
    const said = await lab.edit(change);
    expect(said).toContain(error);
    expect(said).toContain("Not reloaded");
    expect(await lab.control.snapshot()).toEqual(before);
  }
  await lab.edit(() => fs.writeFileSync(lab.file, seedWith("mended")));
  expect(await lab.isLive("mended")).toBe(true);
});

test("a save that changes only a comment keeps the state", async () => {
  await using lab = await watching();
  await lab.control.clock({ advance_seconds: 5 });
  expect(await lab.edit(() => fs.appendFileSync(lab.file, "# A note.\n"))).toContain("the state stays");
  expect((await lab.control.clock()).offset_seconds).toBe(5);
});

test("a reload reaches the snapshot", async () => {
  const lab = await watching(["--snapshot", "state.json"]);
  await lab.edit(() => fs.writeFileSync(lab.file, seedWith("second")));
  await lab.stop("SIGKILL");
  await using next = await watching(["--snapshot", "state.json"], lab.cwd);
  expect(await next.isLive("second")).toBe(true);
  expect(next.output.stderr).toBe("");
});

test("without a file it is wrong usage", async () => {
  const { code, stderr } = await run(["--watch", "--port", "0"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("--watch needs a file")]);
});
