import { afterAll, beforeAll, beforeEach, describe, expect, test } from "bun:test";
import { once } from "node:events";
import { Elysia } from "elysia";
import express from "express";
import { scopeGuard } from "../../src/index.ts";
import { call, startLab } from "../support/lab.ts";
import { ORDERS_SEED } from "./orders.ts";

const lab = await startLab(ORDERS_SEED);
afterAll(() => lab.close());

/** Each serves the same API, and calls `handle` in every handler. */
function serveElysia(guard, handle, config) {
  const app = new Elysia(config)
    .macro({ scopes: guard.elysia })
    .get("/me", ({ access }) => handle(access), { scopes: [] })
    .group("/orders", (orders) =>
      orders.get("/:id", ({ access }) => handle(access), { scopes: ["orders:read"] }),
    )
    .guard({ scopes: ["orders:write"] }, (admin) =>
      admin.get("/admin/export", ({ access }) => handle(access), { scopes: ["orders:read"] }),
    )
    .listen({ hostname: "127.0.0.1", port: 0 });
  return { url: `http://127.0.0.1:${app.server.port}`, stop: () => app.stop(true) };
}

async function serveExpress(guard, handle) {
  const answer = (_, res) => res.json(handle(res.locals.access));
  const server = express()
    .get("/me", guard.express([]), answer)
    .use("/orders", express.Router().get("/:id", guard.express(["orders:read"]), answer))
    .use("/admin", guard.express(["orders:write"]))
    .get("/admin/export", guard.express(["orders:read"]), answer)
    .listen(0, "127.0.0.1");
  await once(server, "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, stop: () => server.close() };
}

describe.each([
  ["Elysia", serveElysia],
  ["Elysia without its compiler", (guard, handle) => serveElysia(guard, handle, { aot: false })],
  ["Express", serveExpress],
])("%s", (_, serve) => {
  let api;
  let handled;
  const handle = (access) => {
    handled++;
    return access;
  };
  const get = (path, token) => call(api.url, "GET", path, { token });

  beforeAll(async () => {
    api = await serve(scopeGuard({ url: lab.url }), handle);
  });
  beforeEach(async () => {
    handled = 0;
    await lab.control.clearReport();
  });
  afterAll(() => api.stop());

  test("the handler gets the token's identity and scopes", async () => {
    const { status, body } = await get("/orders/7", await lab.mint("shop", ["orders:read"], "alice"));
    expect(status).toBe(200);
    expect(body).toMatchObject({ client_id: "shop", username: "alice", scopes: ["orders:read"] });
  });

  test("a missing scope is 403 with its headers, and the handler does not run", async () => {
    const { status, headers, reason, body } = await get(
      "/orders/7",
      await lab.mint("shop", ["orders:write"]),
    );
    expect([status, body.error, handled]).toEqual([403, "insufficient_scope", 0]);
    expect(headers.get("www-authenticate")).toContain('scope="orders:read"');
    expect(reason).toContain("needs orders:read");
  });

  test("a route that lists no scopes still needs a live token", async () => {
    expect([(await get("/me")).status, (await get("/me", "made-up")).status, handled]).toEqual([401, 401, 0]);
    expect((await get("/me", "fixed-token")).status).toBe(200);
  });

  test("a guard on a group and one on its route must both pass", async () => {
    const statusWith = async (...scopes) =>
      (await get("/admin/export", await lab.mint("shop", scopes))).status;
    expect(await statusWith("orders:read")).toBe(403);
    expect(await statusWith("orders:write")).toBe(403);
    expect(await statusWith("orders:read", "orders:write")).toBe(200);
  });

  test("the report counts calls under the route's template", async () => {
    await get("/orders/1", "fixed-token");
    await get("/orders/2?page=2", "fixed-token");
    const [{ scopes }] = (await lab.control.report()).clients;
    expect(scopes[0].calls).toEqual([{ method: "GET", path: "/orders/:id", count: 2 }]);
  });

  test("without an emulator it is 503, and the handler does not run", async () => {
    const fetch = () => Promise.reject(new Error("Connection refused"));
    const orphan = await serve(scopeGuard({ url: lab.url, fetch }), handle);
    const { status } = await call(orphan.url, "GET", "/me", { token: "fixed-token" });
    await orphan.stop();
    expect([status, handled]).toEqual([503, 0]);
  });
});
