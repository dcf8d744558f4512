import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { LIMITS } from "../../src/limits.ts";
import { emptyFolder } from "../support/binary.ts";
import { crashImage, newFile, startSaving, stateAfterCrash } from "./saving-lab.ts";

const linesOf = (file) => fs.readFileSync(file, "utf8").split(/(?<=\n)/);

/** The files of a crash after three tokens were issued, one to a record. */
async function crashAfterThreeTokens() {
  await using lab = await startSaving();
  const tokens = [];
  for (let count = 0; count < 3; count++) tokens.push((await lab.issue()).body.access_token);
  const file = crashImage(lab.file);
  return { file, log: `${file}.wal`, tokens };
}

async function liveAfterStart(file, tokens) {
  await using lab = await startSaving(file);
  return await Promise.all(tokens.map(lab.isLive));
}

async function expectRefusedUntouched(file, cause) {
  const read = () => [file, `${file}.wal`].map((name) => fs.existsSync(name) && fs.readFileSync(name));
  const before = read();
  await expect(startSaving(file)).rejects.toThrow(cause);
  expect(read()).toEqual(before);
}

describe("the files", () => {
  test("only their owner can read them, even if the snapshot was readable before", async () => {
    const { file } = await crashAfterThreeTokens();
    fs.chmodSync(file, 0o644);
    await using _lab = await startSaving(file);
    const modes = ["", ".wal", ".lock"].map((suffix) => fs.statSync(file + suffix).mode & 0o777);
    expect(modes).toEqual([0o600, 0o600, 0o600]);
  });

  test("a clean exit leaves one file, the same as an export", async () => {
    const lab = await startSaving();
    await lab.issue();
    const exported = await (await fetch(`${lab.url}/_emulator/snapshot`)).text();
    await lab.close();
    expect(fs.readFileSync(lab.file, "utf8")).toBe(exported);
    expect(fs.readdirSync(dirname(lab.file)).sort()).toEqual(["state.json", "state.json.lock"]);
  });

  test("missing folders are made, and a link stays a link", async () => {
    const target = join(emptyFolder(), "a/b/state.json");
    const link = newFile();
    fs.symlinkSync(target, link);
    await (await startSaving(link)).close();
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
    expect(fs.statSync(target).isFile()).toBe(true);
  });

  test("a folder is refused", async () => {
    await expect(startSaving(emptyFolder())).rejects.toThrow("It is not a file");
  });

  test("every spelling of the path shares one lock, until its holder closes", async () => {
    const lab = await startSaving();
    const folderLink = join(emptyFolder(), "link");
    fs.symlinkSync(dirname(lab.file), folderLink);
    const fileLink = newFile();
    fs.symlinkSync(lab.file, fileLink);
    for (const path of [join(folderLink, basename(lab.file)), fileLink]) {
      await expect(startSaving(path)).rejects.toThrow("Another scopelab is using it");
    }
    await lab.close();
    await (await startSaving(fileLink)).close();
  });
});

describe("the write log", () => {
  test("a refresh's delete and its two tokens are one record", async () => {
    await using lab = await startSaving();
    await lab.refresh((await lab.signIn()).body.refresh_token);
    const entries = JSON.parse(linesOf(`${lab.file}.wal`).at(-1).slice(9));
    expect(entries.map(({ row }) => row?.kind ?? "delete")).toEqual(["delete", "refresh", "access"]);
  });

  test("simultaneous writes share a flush", async () => {
    await using lab = await startSaving();
    await Promise.all(Array.from({ length: 100 }, lab.issue));
    expect(linesOf(`${lab.file}.wal`).length).toBeLessThan(100);
    expect((await stateAfterCrash(lab.file)).tables.tokens).toHaveLength(100);
  });

  test("it is folded in when it grows, and nothing is lost", async () => {
    await using lab = await startSaving();
    const scopes = ["x".repeat(30_000)];
    for (let count = 0; count < 50; count++) await lab.control.token({ client_id: "app", scopes });
    expect(JSON.parse(fs.readFileSync(lab.file, "utf8")).tables.tokens.length).toBeGreaterThan(30);
    expect(linesOf(`${lab.file}.wal`).length).toBeLessThan(20);
    expect(await stateAfterCrash(lab.file)).toEqual(await lab.control.snapshot());
  });

  test.each([
    ["cut short", (line) => line.slice(0, 40)],
    ["without its line end", (line) => line.slice(0, -1)],
    ["with a hole", (line) => "\0".repeat(40) + line.slice(40)],
  ])("a last record %s is dropped, and the others stay", async (_name, tear) => {
    const { file, log, tokens } = await crashAfterThreeTokens();
    const lines = linesOf(log);
    fs.writeFileSync(log, lines.with(-1, tear(lines.at(-1))).join(""));
    expect(await liveAfterStart(file, tokens)).toEqual([true, true, false]);
  });

  test.each([
    ["a changed id", 1, (lines) => lines.with(0, lines[0].replace("-", "+"))],
    ["a changed record", 2, (lines) => lines.with(1, lines[1].replace("admin", "admon"))],
    ["a missing record", 3, (lines) => lines.toSpliced(2, 1)],
    ["a whole last record that has changed", 4, (lines) => lines.with(3, lines[3].replace("admin", "admon"))],
  ])("%s stops the start and is left untouched", async (_name, line, damage) => {
    const { file, log } = await crashAfterThreeTokens();
    fs.writeFileSync(log, damage(linesOf(log)).join(""));
    await expectRefusedUntouched(file, `Line ${line} of its write log is damaged`);
  });

  test("a crash between a fold's steps does not replay the old log", async () => {
    const { file, log, tokens } = await crashAfterThreeTokens();
    await using lab = await startSaving(crashImage(file));
    await lab.control.reset();
    fs.copyFileSync(lab.file, file);
    fs.writeFileSync(`${file}.tmp`, '{"format":"scopel');
    expect(linesOf(log)).toHaveLength(4);
    expect(await liveAfterStart(file, tokens)).toEqual([false, false, false]);
  });

  test("a file that was parted from its log opens with a warning, and only such a file", async () => {
    const { file, log } = await crashAfterThreeTokens();
    const warningsOf = async (path) => {
      await using lab = await startSaving(path);
      return lab.warnings;
    };
    expect(await warningsOf(crashImage(file))).toEqual([]);
    fs.rmSync(log);
    expect(await warningsOf(file)).toEqual([expect.stringContaining("state.json.wal is missing")]);
    expect(await warningsOf(file)).toEqual([]);
  });

  test("deleting the snapshot starts over, whatever log is left", async () => {
    const { file, tokens } = await crashAfterThreeTokens();
    fs.rmSync(file);
    expect(await liveAfterStart(file, tokens)).toEqual([false, false, false]);
  });

  test("putting back the very file that a run started from drops that run's log", async () => {
    const { file, tokens } = await crashAfterThreeTokens();
    await (await startSaving(file)).close();
    const backup = fs.readFileSync(file);
    await using lab = await startSaving(file);
    const later = (await lab.issue()).body.access_token;
    const crashed = crashImage(file);
    fs.writeFileSync(crashed, backup);
    expect(await liveAfterStart(crashed, [tokens[0], later])).toEqual([true, false]);
  });
});

describe("a snapshot that cannot be used stops the start and is left untouched", () => {
  test.each([
    ["empty", () => "", "It is empty"],
    ["cut short", (text) => text.slice(0, -20), "not valid JSON"],
    ["not UTF-8", (text) => Buffer.from(text.replace("alice", "al\xffce"), "latin1"), "not valid JSON"],
    ["another kind of file", () => '{"name":"app"}', "not a scopelab snapshot"],
    ["newer", (text) => text.replace('"version":1', '"version":2'), "It is of version 2"],
    [
      "with a wrong row",
      (text) => text.replace('"active":true', '"active":1'),
      "active must be true or false",
    ],
  ])("%s", async (_name, damage, cause) => {
    const { file } = await crashAfterThreeTokens();
    fs.writeFileSync(file, damage(fs.readFileSync(file, "utf8")));
    await expectRefusedUntouched(file, cause);
  });

  test("over 256 MiB", async () => {
    const { file } = await crashAfterThreeTokens();
    fs.truncateSync(file, LIMITS.documentBytes + 1);
    await expect(startSaving(file)).rejects.toThrow("over the limit of 256 MiB");
    expect(fs.statSync(file).size).toBe(LIMITS.documentBytes + 1);
  });
});
