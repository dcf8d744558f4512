import { beforeEach, expect, test } from "bun:test";
import { CURRENT_USER, client, oauthOf, TOKEN } from "../support/foundry.ts";
import { startLab } from "../support/lab.ts";

const SECRET = "very-secret-value";
const lab = await startLab({
  tokens: { "fixed-token-value": { login: "admin" } },
  foundry: {
    oauth_clients: [
      client("app", { allowed_scopes: ["api:admin-read", "offline_access"] }),
      client("other", { client_secret: SECRET }),
    ],
  },
});
const app = oauthOf(lab, "app");
beforeEach(() => lab.control.reset());

test("holds each request with who made it and what was decided", async () => {
  await lab.call("GET", `${CURRENT_USER}?preview=true`, {
    token: await lab.mint("app", ["api:admin-read"], "admin"),
  });
  await lab.call("GET", CURRENT_USER, { token: await lab.mint("app", ["offline_access"], "admin") });
  await app.credentials("api:datasets-read");
  expect(await lab.control.requests()).toMatchObject([
    {
      method: "GET",
      path: CURRENT_USER,
      status: 200,
      client_id: "app",
      username: "admin",
      decision: { allowed: true, used: ["api:admin-read"] },
    },
    {
      status: 403,
      decision: {
        allowed: false,
        layer: "token",
        missing: ["api:admin-read"],
        fix: expect.stringContaining("request"),
      },
    },
    {
      path: TOKEN,
      status: 400,
      client_id: "app",
      decision: { allowed: false, layer: "client", missing: ["api:datasets-read"] },
    },
  ]);
});

test("filters, and refuses a filter that it does not know", async () => {
  await app.credentials("api:admin-read");
  await app.credentials("nope");
  await lab.call("GET", CURRENT_USER);
  const statuses = async (filter) => (await lab.control.requests(filter)).map(({ status }) => status);
  expect(await statuses({ client_id: "app" })).toEqual([200, 400]);
  expect(await statuses({ allowed: false })).toEqual([400, 401]);
  expect(await statuses({ method: "get", path: "/api/v2" })).toEqual([401]);
  expect(await statuses({ layer: "client", status: 400 })).toEqual([400]);
  expect(await statuses({ after: (await lab.control.requests())[0].id, limit: 1 })).toEqual([401]);
  await expect(statuses({ client: "app" })).rejects.toThrow('Did you mean "client_id"');
  await expect(statuses({ status: "bad" })).rejects.toThrow("whole number");
  await expect(statuses({ dialect: "foundy" })).rejects.toThrow("one of foundry");
  expect((await lab.call("GET", "/_emulator/requests?status=400&status=401")).status).toBe(400);
});

test("holds no secret, code or token, wherever the caller put it", async () => {
  const { code } = (await app.authorize({ scope: "offline_access" })).redirect;
  const { access_token, refresh_token } = (await app.exchange(code)).body;
  const values = [code, access_token, refresh_token, SECRET, "fixed-token-value"];
  for (const value of values) {
    await lab.call("GET", `${CURRENT_USER}?access_token=${value}`, { token: value });
    await app.token({ grant_type: "client_credentials", client_id: value });
    await app.exchange(value);
    await app.refresh(value, { client_secret: value });
  }
  for (const value of [code, access_token, refresh_token]) await lab.call("GET", `/api/v2/tokens/${value}`);

  const seen = JSON.stringify([await lab.control.requests(), await lab.control.report()]);
  expect(seen).toContain("/api/v2/tokens/[redacted]");
  for (const value of values) expect(seen).not.toContain(value);
});

test("a scope's name cannot break the reason header", async () => {
  const { status, reason } = await app.credentials(`é😀\u0000${"x".repeat(30_000)}`);
  expect(status).toBe(400);
  expect(reason).toMatch(/^[\x20-\x7e]{100,2000}$/);
});
