import { beforeEach, describe, expect, test } from "bun:test";
import { startLab } from "../support/lab.ts";
import { ALL_DIALECTS_SEED, callWith, PLATFORMS } from "../support/platforms.ts";

const lab = await startLab(ALL_DIALECTS_SEED);
const mint = async ({ grant }, more) => (await lab.control.token({ ...grant, ...more })).access_token;
beforeEach(() => Promise.all([lab.control.reset(), lab.control.clearReport()]));

describe.each(PLATFORMS)("in $dialect", (platform) => {
  const { dialect, grant, path, deadStatus } = platform;

  test("a clock jump expires a token", async () => {
    const token = await mint(platform, { expires_in: 600 });
    await lab.control.clock({ advance_seconds: 500 });
    expect((await callWith(lab, platform, token)).status).toBe(200);
    await lab.control.clock({ advance_seconds: 100 });
    expect(await callWith(lab, platform, token)).toMatchObject({
      status: deadStatus,
      reason: expect.stringContaining("expired"),
    });
    expect(await lab.control.introspect(token)).toEqual({ active: false });
  });

  test("a reset ends issued tokens and keeps the report", async () => {
    const token = await mint(platform);
    await callWith(lab, platform, token);
    await lab.control.reset();
    expect(await lab.control.requests()).toEqual([]);
    expect((await callWith(lab, platform, token)).status).toBe(deadStatus);
    expect((await lab.control.report()).clients).toMatchObject([
      { client_id: grant.client_id, dialect, used: grant.scopes },
    ]);
  });

  test("a token opens nothing in another dialect", async () => {
    const token = await mint(platform);
    for (const other of PLATFORMS.filter((candidate) => candidate !== platform)) {
      expect((await callWith(lab, other, token)).status).toBe(other.deadStatus);
    }
  });

  test("a token is minted under the client's own rules", async () => {
    await expect(mint(platform, { scopes: ["blogs.posts.modify"] })).rejects.toMatchObject({
      status: 400,
      code: "invalid_scope",
    });
    await expect(mint(platform, { username: "nobody" })).rejects.toThrow(/nobody/);
  });

  test("a fault fails the call in the dialect's own shape", async () => {
    const token = await mint(platform);
    await lab.control.addFault({ path, status: 503, times: 1 });
    const { status, body } = await callWith(lab, platform, token);
    expect(status).toBe(503);
    expect(body).toHaveProperty({ foundry: "errorCode", fusionauth: "error", community: "Errors" }[dialect]);
    expect((await callWith(lab, platform, token)).status).toBe(200);
  });

  test("learn mode lets no dead credential through", async () => {
    const learning = await startLab(ALL_DIALECTS_SEED, { learn: true });
    const { access_token } = await learning.control.token(grant);
    await learning.control.clock({ advance_seconds: 86400 * 365 });
    for (const token of [access_token, "nonsense"])
      expect((await callWith(learning, platform, token)).status).toBe(deadStatus);
  });

  test("a browser app on another origin can read a refusal and its reason", async () => {
    const Origin = "http://app.example:5173";
    const preflight = await lab.call("OPTIONS", path, {
      headers: {
        Origin,
        "Access-Control-Request-Method": "GET",
        "Access-Control-Request-Headers": "authorization, x-custom",
      },
    });
    expect([preflight.status, preflight.headers.get("access-control-allow-headers")]).toEqual([
      204,
      "authorization, x-custom",
    ]);

    const { status, headers } = await lab.call("GET", path, { headers: { Origin } });
    expect(status).toBe(deadStatus);
    expect(headers.get("access-control-allow-origin")).toBe(Origin);
    expect(headers.get("access-control-allow-credentials")).toBe("true");
    expect(headers.get("access-control-expose-headers")).toContain("X-Scopelab-Reason");
  });
});
