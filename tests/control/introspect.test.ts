import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import {
  authorizationCode,
  BUDGET_APP,
  EVERY_DIALECT_SEED,
  ORDERS_SEED,
  tokenPair,
} from "../client/orders.ts";
import { startLab } from "../support/lab.ts";

const lab = await startLab(EVERY_DIALECT_SEED);
afterAll(() => lab.close());
beforeEach(() => Promise.all([lab.control.reset(), lab.control.clearReport()]));

const post = (form, headers) => lab.call("POST", "/_emulator/introspect", { form, headers });
const { introspect } = lab.control;

describe("RFC 7662", () => {
  test("an access token is described, whatever the hint says, and nothing is recorded", async () => {
    const token = await lab.mint("shop", ["orders:read"], "alice");
    const { body } = await post({ token, token_type_hint: "refresh_token" });
    expect(body).toEqual({
      active: true,
      scope: "orders:read",
      client_id: "shop",
      username: "alice",
      sub: expect.any(String),
      token_type: "Bearer",
      iat: expect.any(Number),
      exp: body.iat + 3600,
      dialect: "foundry",
    });
    expect(await lab.control.requests()).toEqual([]);
  });

  test("a token fixed in the seed has no client and no expiry", async () => {
    const { active, client_id, exp } = await introspect("fixed-token");
    expect([active, client_id, exp]).toEqual([true, undefined, undefined]);
  });

  test("a refresh token is active until it is spent", async () => {
    const { refresh_token } = await tokenPair(lab);
    expect(await introspect(refresh_token)).toMatchObject({ active: true, token_type: "refresh_token" });
    const form = { grant_type: "refresh_token", refresh_token, client_id: "shop", client_secret: "secret" };
    await lab.call("POST", "/multipass/api/oauth2/token", { form });
    expect(await introspect(refresh_token)).toEqual({ active: false });
  });

  test("of a code, or an unknown, expired or reset token, it says only that it is inactive", async () => {
    const fromBeforeReset = await lab.mint("shop");
    await lab.control.reset();
    const expired = (await lab.control.token({ client_id: "shop", expires_in: 1 })).access_token;
    await lab.control.clock({ advance_seconds: 1 });
    for (const token of [await authorizationCode(lab), "__proto__", expired, fromBeforeReset]) {
      expect(await introspect(token)).toEqual({ active: false });
    }
  });

  test.each([
    ["", "token is required"],
    ["token=a&token=b", "token is repeated"],
    ["token=a&required_scope=a&required_scope=", "required_scope is repeated"],
    ["token=a&required_scope=a&method=GET /", "must be an HTTP method"],
    [`token=a&required_scope=${[...Array(257).keys()].join("+")}`, "limit of 256 scopes"],
  ])("bad form %# is 400 and names the cause", async (form, cause) => {
    const { status, body } = await post([...new URLSearchParams(form)]);
    expect([status, body.error_description]).toEqual([400, expect.stringContaining(cause)]);
  });

  test("it needs no control token, and refuses a page of another origin", async () => {
    await using locked = await startLab(ORDERS_SEED, { controlToken: "let-me-in" });
    const form = { token: "fixed-token" };
    expect((await locked.call("POST", "/_emulator/introspect", { form })).body.active).toBe(true);
    expect((await post(form, { Origin: "https://example.com" })).status).toBe(403);
  });
});

describe.each([
  ["fusionauth", BUDGET_APP, "dana@example.com", "accounts:read", "transfers:write", "openid offline_access"],
  ["community", "forum-app", "carol", "forums.threads.readonly", "forums.threads.modify", ""],
])("in the %s dialect", (dialect, client_id, username, held, lacked, extra) => {
  const mint = () => lab.control.token({ client_id, username, scopes: `${held} ${extra}` });

  test("an access token opens its own scopes until it expires, and the report counts them", async () => {
    const { access_token } = await mint();
    const check = (required_scope) => introspect(access_token, { required_scope });
    expect(await check(held)).toMatchObject({ allowed: true, dialect, client_id, username });
    expect(await check(lacked)).toMatchObject({ allowed: false, reason: expect.stringMatching(/^token: /) });
    expect((await lab.control.report()).clients).toMatchObject([{ used: [held], missing: [lacked] }]);
    await lab.control.clock({ advance_seconds: 86_400 });
    expect(await check(held)).toMatchObject({ active: false, allowed: false });
  });

  test("no other token of the same reply opens anything", async () => {
    const { refresh_token, id_token } = await mint();
    expect(await introspect(refresh_token)).toMatchObject({ active: true, token_type: "refresh_token" });
    for (const token of [refresh_token, id_token].filter(Boolean)) {
      expect((await introspect(token, { required_scope: "" })).allowed).toBe(false);
    }
  });
});

test("a widget's token has the widget's scopes, and is reported under its name", async () => {
  const { access_token } = await lab.control.token({ widget: "latest", username: "carol" });
  const allows = async (required_scope) => (await introspect(access_token, { required_scope })).allowed;
  expect([await allows("forums.threads.readonly"), await allows("blogs.posts.readonly")]).toEqual([
    true,
    false,
  ]);
  expect((await lab.control.report()).clients[0].client_id).toBe("widget:latest");
});

describe("with required_scope", () => {
  const verdictOn = (token, required_scope) => introspect(token, { required_scope });

  test("the refusal tells a scope that was not requested from one that the client may not have", async () => {
    const token = await lab.mint("shop", ["orders:read"]);
    expect(await verdictOn(token, "orders:read")).toMatchObject({ allowed: true, missing: [] });
    expect(await verdictOn(token, "orders:read orders:write")).toMatchObject({
      active: true,
      allowed: false,
      missing: ["orders:write"],
      reason: expect.stringMatching(/^token: /),
    });
    expect((await verdictOn(token, "ORDERS:READ")).reason).toStartWith("client: ");
  });

  test("a wider scope opens a narrower one by the dialect's own rule", async () => {
    await using foundry = await startLab();
    const allows = async (held, required_scope) =>
      (await foundry.control.introspect(await foundry.mint("any-scope-app", held), { required_scope }))
        .allowed;
    expect(await allows("api:admin-read", "api:use-admin-read")).toBe(true);
    expect(await allows("api:use-admin-read", "api:admin-read")).toBe(false);
  });

  test("an empty list is a check that only a live access token passes", async () => {
    const { access_token, refresh_token } = await tokenPair(lab);
    expect((await verdictOn(access_token, "")).allowed).toBe(true);
    expect(await verdictOn(refresh_token, "")).toMatchObject({ active: false, allowed: false });
    expect((await verdictOn("made-up", "")).reason).toEndWith("Get a new access token.");
    expect((await lab.control.requests()).map(({ status }) => status)).toEqual([200, 401, 401]);
  });

  test("the journal names the checked call, without its query or a token in its path", async () => {
    const token = await lab.mint("shop", ["orders:read"], "alice");
    await introspect(token, {
      required_scope: "orders:write",
      method: "put",
      path: `/o/${token}?key=secret`,
    });
    expect(await lab.control.requests()).toMatchObject([
      { method: "PUT", path: "/o/[redacted]", status: 403, client_id: "shop", username: "alice" },
    ]);
  });

  test("learn mode allows a missing scope and records it, and still refuses a dead token", async () => {
    await using learning = await startLab(ORDERS_SEED, { learn: true });
    const check = (token) => learning.control.introspect(token, { required_scope: "refunds" });
    expect(await check(await learning.mint("shop"))).toMatchObject({ allowed: true, missing: ["refunds"] });
    expect((await check("made-up")).allowed).toBe(false);
    expect((await learning.control.report()).clients[0].missing).toEqual(["refunds"]);
    expect(await learning.control.requests({ outcome: "waived" })).toHaveLength(1);
  });

  test("past 1,000 paths the report counts new ones together, and drops no call", async () => {
    const check = (id) =>
      introspect("fixed-token", { required_scope: "orders:read refunds", path: `/orders/${id}` });
    for (let id = 0; id < 1005; id++) await check(id);
    await check(0);
    const { scopes } = (await lab.control.report()).clients[0];
    expect(scopes.map(({ calls }) => calls.length)).toEqual([1001, 1001]);
    expect(scopes[0].calls[0]).toEqual({ method: "POST", path: "/orders/0", count: 2 });
    expect(scopes[0].calls.at(-1)).toEqual({ method: "POST", path: "(other paths)", count: 5 });
    expect((await lab.control.requests({ limit: 2 }))[0].path).toBe("/orders/1004");
  });
});

test.each([
  ["3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01", "dana@example.com", "email", "token"],
  ["3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01", "dana@example.com", "loans:read", "client"],
  ["hr-portal", "alice", "offline_access", "token"],
  ["hr-portal", "alice", "loans:read", "client"],
])(
  "a scope that %s, as %s, could have without listing it is not its fault: %s is refused by the %s",
  async (id, user, required_scope, layer) => {
    await using embedded = await startLab();
    const { reason } = await embedded.control.introspect(await embedded.mint(id, [], user), {
      required_scope,
    });
    expect(reason).toStartWith(`${layer}: `);
  },
);
