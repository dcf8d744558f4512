import { beforeEach, describe, expect, test } from "bun:test";
import { AUTHORIZE, CURRENT_USER, client, oauthOf, REDIRECT } from "../support/foundry.ts";
import { pkcePair, startLab, toForm } from "../support/lab.ts";

const SECOND = "http://localhost:3000/second?keep=1";
const lab = await startLab({
  foundry: {
    oauth_clients: [
      client("app", { redirect_uris: [REDIRECT, SECOND] }),
      client("other"),
      client("spa", { client_secret: undefined }),
      client("machine", { grant_types: ["client_credentials"] }),
      client("marked", { name: "<script>alert(1)</script>" }),
    ],
    applications: [client("console-app")],
  },
});
const app = oauthOf(lab, "app");
const newCode = async (form, oauth = app) =>
  (await oauth.authorize({ scope: "api:admin-read", ...form })).redirect.code;
const openPage = (query) =>
  lab.call("GET", `${AUTHORIZE}?${toForm({ response_type: "code", client_id: "app", ...query })}`);
beforeEach(() => lab.control.reset());

describe("authorize", () => {
  test("echoes state, and keeps the redirect URI's own query", async () => {
    const { status, redirect } = await app.authorize({ redirect_uri: SECOND, state: "a b&c=ü" });
    expect([status, redirect]).toEqual([302, { keep: "1", state: "a b&c=ü", code: expect.any(String) }]);
  });

  test("uses the first registered URI when none is sent, and the exchange may then omit it", async () => {
    const { headers, redirect } = await app.authorize({ redirect_uri: undefined });
    expect(headers.get("location")).toStartWith(`${REDIRECT}?code=`);
    expect((await app.exchange(redirect.code, { redirect_uri: undefined })).status).toBe(200);
  });

  test.each(["http://foreign.example/callback", `${REDIRECT}/`, `${REDIRECT}?x=1`, "not a url"])(
    "never redirects to %s",
    async (redirect_uri) => {
      for (const reply of [
        await openPage({ redirect_uri }),
        await app.authorize({ redirect_uri }),
        await app.authorize({ redirect_uri, action: "deny" }),
      ]) {
        expect([reply.status, reply.redirect]).toEqual([400, undefined]);
      }
    },
  );

  test("redirects with access_denied when the user denies", async () => {
    const { redirect } = await app.authorize({ action: "deny", state: "s" });
    expect(redirect).toEqual({ error: "access_denied", error_description: expect.any(String), state: "s" });
  });

  test.each([
    [{ client_id: "nobody" }, "invalid_client"],
    [{ client_id: undefined }, "invalid_request"],
    [{ client_id: "machine" }, "unauthorized_client"],
    [{ response_type: "token" }, "unsupported_response_type"],
    [{ response_type: undefined }, "invalid_request"],
  ])("shows a page for %j", async (query, error) => {
    const { status, text } = await openPage(query);
    expect(status).toBe(400);
    expect(text).toContain(`<code>${error}</code>`);
  });

  test("refuses a repeated parameter", async () => {
    const { status, text } = await lab.call(
      "GET",
      `${AUTHORIZE}?response_type=code&client_id=app&scope=a&scope=b`,
    );
    expect(status).toBe(400);
    expect(text).toContain("scope is repeated");
  });

  test("keeps names, scopes and state as text", async () => {
    const { status, text } = await openPage({ client_id: "marked", scope: "<img/src=x>", state: '"><b>' });
    expect(status).toBe(200);
    expect(text).toContain("&lt;img/src=x&gt;");
    expect(text).not.toMatch(/<script|<img|"><b>(?!scopelab)/);
  });
});

describe("a code", () => {
  test("works once", async () => {
    const code = await newCode();
    const { access_token: token } = (await app.exchange(code)).body;
    expect((await lab.call("GET", CURRENT_USER, { token })).body.username).toBe("admin");
    expect((await app.exchange(code)).body.error).toBe("invalid_grant");
  });

  test("gives one token to twenty simultaneous exchanges", async () => {
    const code = await newCode();
    const replies = await Promise.all(Array.from({ length: 20 }, () => app.exchange(code)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(400)]);
  });

  test("lasts ten minutes", async () => {
    const [early, late] = [await newCode(), await newCode()];
    await lab.control.clock({ advance_seconds: 540 });
    expect((await app.exchange(early)).status).toBe(200);
    await lab.control.clock({ advance_seconds: 60 });
    expect((await app.exchange(late)).body).toEqual({
      error: "invalid_grant",
      error_description: "The code has expired.",
    });
  });

  test("is bound to its client and redirect URI, and a refused exchange does not spend it", async () => {
    const code = await newCode();
    expect((await oauthOf(lab, "other").exchange(code)).body.error).toBe("invalid_grant");
    expect((await app.exchange(code, { redirect_uri: SECOND })).body.error).toBe("invalid_grant");
    expect((await app.exchange(code, { redirect_uri: `${REDIRECT}/` })).reason).toEndWith(
      `exactly: ${REDIRECT}`,
    );
    expect((await app.exchange(code, { redirect_uri: undefined })).body.error).toBe("invalid_grant");
    expect((await app.exchange(code, { client_secret: "wrong" })).status).toBe(401);
    expect((await app.exchange(code)).status).toBe(200);
  });
});

describe("PKCE", () => {
  const { verifier, challenge } = pkcePair();
  const s256 = { code_challenge: challenge, code_challenge_method: "S256" };
  const spa = oauthOf(lab, "spa");

  test("a public client must use it, and needs no secret", async () => {
    expect((await spa.authorize({})).text).toContain("code_challenge is required");
    expect(
      (await spa.exchange(await newCode(s256, spa), { client_secret: undefined, code_verifier: verifier }))
        .status,
    ).toBe(200);
  });

  test.each([undefined, pkcePair().verifier, "short", challenge])(
    "a code with a challenge refuses the verifier %p",
    async (code_verifier) => {
      expect((await app.exchange(await newCode(s256), { code_verifier })).body.error).toBe("invalid_grant");
    },
  );

  test("does not replace a confidential client's secret", async () => {
    expect(
      (await app.exchange(await newCode(s256), { client_secret: undefined, code_verifier: verifier })).status,
    ).toBe(401);
  });

  test("a verifier for a code without a challenge is refused", async () => {
    expect((await app.exchange(await newCode(), { code_verifier: verifier })).body.error).toBe(
      "invalid_grant",
    );
  });

  test("plain is for standalone clients only", async () => {
    const plain = { code_challenge: verifier, code_challenge_method: "plain" };
    expect((await app.exchange(await newCode(plain), { code_verifier: verifier })).status).toBe(200);
    expect((await oauthOf(lab, "console-app").authorize(plain)).status).toBe(400);
  });

  test("a padded challenge is refused where it is sent", async () => {
    expect((await app.authorize({ ...s256, code_challenge: `${challenge}=` })).text).toContain(
      "without padding",
    );
  });
});
