import { afterAll, describe, expect, test } from "bun:test";
import { LIMITS } from "../../src/limits.ts";
import { startLab } from "../support/lab.ts";
import { SEED, writer } from "./saving-lab.ts";

const nested = (levels) => JSON.parse(`${'{"a":'.repeat(levels)}1${"}".repeat(levels)}`);

test("an export carries tokens and the clock to an emulator of another seed, until it resets", async () => {
  await using source = await startLab(SEED);
  await using target = await startLab({ tokens: { own: { login: "admin", scopes: [] } } });
  const { access_token, refresh_token } = (await writer(source.url).signIn()).body;
  await source.control.clock({ advance_seconds: 60 });
  await target.control.restore(await source.control.snapshot());

  const { isLive, refresh } = writer(target.url);
  expect([await isLive(access_token), await isLive("own")]).toEqual([true, false]);
  expect((await target.control.clock()).offset_seconds).toBe(60);
  expect((await refresh(refresh_token)).status).toBe(200);
  await target.control.reset();
  expect([await isLive(access_token), await isLive("own")]).toEqual([false, true]);
});

test("both routes need the control token", async () => {
  await using lab = await startLab(SEED, { controlToken: "key" });
  const { body: json, status } = await lab.call("GET", "/_emulator/snapshot", { token: "key" });
  expect(status).toBe(200);
  expect((await lab.call("GET", "/_emulator/snapshot")).status).toBe(401);
  expect((await lab.call("PUT", "/_emulator/snapshot", { json })).status).toBe(401);
  expect((await lab.call("PUT", "/_emulator/snapshot", { json, token: "key" })).status).toBe(204);
});

describe("an import", async () => {
  const stubs = [{ method: "GET", path: "/api/v2/thing", scopes: ["api:admin-read"], body: {} }];
  const lab = await startLab({
    foundry: { ...SEED.foundry, stubs },
    fusionauth: { applications: [{ id: crypto.randomUUID(), name: "App" }] },
  });
  afterAll(lab.close);
  await lab.mint("app", ["api:admin-read"]);
  const good = await lab.control.snapshot();
  const [token] = good.tables.tokens;
  const stray = { ontology_rid: "none", object_type: "Stray", primary_key: 1, properties: {} };
  const withTables = (tables) => ({ ...good, tables: { ...good.tables, ...tables } });
  const withStubBody = (body) => withTables({ foundry_stubs: [{ ...good.tables.foundry_stubs[0], body }] });
  const put = (request) => lab.call("PUT", "/_emulator/snapshot", request);

  test.each([
    ["a list", [], "not a scopelab snapshot"],
    ["a newer version", { ...good, version: 2, more: 1 }, "It is of version 2"],
    ["no version", { ...good, version: undefined }, "version is required"],
    ["an unknown key", { ...good, tabels: {} }, "tabels is not known"],
    ["an unknown table", withTables({ later: [] }), 'unknown table "later"'],
    ["a table named __proto__", withTables({ ["__proto__"]: [] }), 'unknown table "__proto__"'],
    ["a table that is no list", withTables({ tokens: {} }), "tables.tokens must be a list"],
    ["a row that is no object", withTables({ tokens: [null] }), "Row 1 of tokens is not valid"],
    ["a wrong field", withTables({ tokens: [{ ...token, scopes: "a" }] }), "scopes must be a list"],
    ["a repeated id", withTables({ tokens: [token, token] }), "Row 2 of tokens has the id of an earlier row"],
    ["no settings", withTables({ foundry_settings: undefined }), "foundry_settings must have a row"],
    ["no site", withTables({ community_site: [] }), "community_site must have a row"],
    ["no tenant", withTables({ fusionauth_tenants: [] }), "must have a default tenant"],
    ["half an application", withTables({ fusionauth_applications: [] }), "no row in fusionauth_applications"],
    ["an object of no type", withTables({ foundry_objects: [stray] }), "foundry_ontologies lacks Stray"],
    ["a clock beyond any date", withTables({ clock: [{ offset_ms: 1e300 }] }), "offset_ms must be"],
    ["a __proto__ key", withStubBody({ ["__proto__"]: {} }), '"__proto__", which is not allowed'],
    ["65 levels in a field", withStubBody(nested(65)), "limit of 64 levels"],
  ])("of %s is refused by its cause, and changes nothing", async (_name, json, cause) => {
    const reply = await put({ json });
    expect([reply.status, reply.body.error_description]).toEqual([400, expect.stringContaining(cause)]);
    expect(reply.text).not.toContain(token.value);
    expect(await lab.control.snapshot()).toEqual(good);
  });

  test("of a million open lists is refused", async () => {
    const body = JSON.stringify(withStubBody("HERE")).replace('"HERE"', "[".repeat(1e6) + "]".repeat(1e6));
    expect((await put({ body })).status).toBe(400);
  });

  test("of over 256 MiB is refused by that limit", async () => {
    const headers = { "Content-Length": String(LIMITS.documentBytes + 1) };
    const reply = await lab.fetch("/_emulator/snapshot", { method: "PUT", headers, body: "{}" });
    expect([reply.status, await reply.text()]).toEqual([413, expect.stringContaining("256 MiB")]);
  });

  test.each([
    ["64 levels in a field", withStubBody(nested(64))],
    ["a snapshot that lacks a table, as one of an earlier release does", withTables({ tokens: undefined })],
    ["more than the 16 MiB of other bodies", withStubBody("x".repeat(LIMITS.bodyBytes))],
  ])("of %s works", async (_name, json) => {
    expect((await put({ json })).status).toBe(204);
    expect(await lab.control.snapshot()).toEqual(json);
  });

  test.each(["utf8", "utf16le"])("of a file saved as %s with a byte-order mark works", async (encoding) => {
    expect((await put({ body: Buffer.from(`\ufeff${JSON.stringify(good)}`, encoding) })).status).toBe(204);
    expect(await lab.control.snapshot()).toEqual(good);
  });
});
