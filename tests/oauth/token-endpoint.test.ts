import { describe, expect, test } from "bun:test";
import { client, ME, oauthOf, TOKEN } from "../support/foundry.ts";
import { startLab } from "../support/lab.ts";

const ODD_SECRET = "s3 c:r+%41";
const oauth_clients = [
  client("app"),
  client("other"),
  client("odd", { client_secret: ODD_SECRET }),
  client("spa", { client_secret: undefined }),
  client("code-only", { grant_types: ["authorization_code"] }),
];
const lab = await startLab({ foundry: { oauth_clients } });
const app = oauthOf(lab, "app");
const works = async (token, on = lab) => (await on.call("GET", ME, { token })).status === 200;
const basic = (pair, form) =>
  lab.call("POST", TOKEN, {
    form: { grant_type: "client_credentials", ...form },
    headers: { Authorization: `Basic ${btoa(pair)}` },
  });

describe("client authentication", () => {
  test("takes the secret by Basic, form-encoded or raw", async () => {
    expect((await basic(`odd:${ODD_SECRET}`)).status).toBe(200);
    expect((await basic("odd:s3+c%3Ar%2B%2541")).status).toBe(200);
  });

  test.each(["app:wrong", "app:", "app", "nobody:secret"])(
    "refuses the Basic credentials %s, with a challenge",
    async (pair) => {
      const { status, body, headers } = await basic(pair);
      expect([status, body.error]).toEqual([401, "invalid_client"]);
      expect(headers.get("www-authenticate")).toStartWith("Basic");
    },
  );

  test.each([
    { client_secret: "wrong" },
    { client_secret: undefined },
    { client_id: "nobody" },
    { client_id: undefined },
  ])("refuses the form %j", async (form) => {
    const { status, body, reason } = await app.token({ grant_type: "client_credentials", ...form });
    expect([status, body.error]).toEqual([401, "invalid_client"]);
    expect(reason).toStartWith("credential:");
  });

  test("refuses a form and a header that disagree", async () => {
    expect((await basic("app:secret", { client_id: "app" })).status).toBe(200);
    expect((await basic("app:secret", { client_id: "other" })).status).toBe(401);
  });

  test("gives no client credentials to a public client, or to one without that grant", async () => {
    expect(
      (await oauthOf(lab, "spa").token({ grant_type: "client_credentials", client_secret: undefined })).body
        .error,
    ).toBe("unauthorized_client");
    expect((await oauthOf(lab, "code-only").credentials()).body.error).toBe("unauthorized_client");
  });
});

describe("a bad request", () => {
  const good = "grant_type=client_credentials&client_id=app&client_secret=secret";
  const FORM = "application/x-www-form-urlencoded";

  test.each([
    ["no body", "", FORM, "invalid_request"],
    ["a repeated parameter", `${good}&scope=a&scope=b`, FORM, "invalid_request"],
    ["JSON", JSON.stringify({ grant_type: "client_credentials" }), "application/json", "invalid_request"],
    ["an unknown grant", good.replace("client_credentials", "password"), FORM, "unsupported_grant_type"],
    [
      "an inherited name as its grant",
      good.replace("client_credentials", "constructor"),
      FORM,
      "unsupported_grant_type",
    ],
    ["no code", good.replace("client_credentials", "authorization_code"), FORM, "invalid_request"],
  ])("with %s is an OAuth error", async (_name, body, type, error) => {
    const reply = await lab.call("POST", TOKEN, { body, headers: { "Content-Type": type } });
    expect([reply.status, reply.body]).toEqual([400, { error, error_description: expect.any(String) }]);
  });

  test("by GET is 405", async () => {
    expect((await lab.call("GET", `${TOKEN}?${good}`)).status).toBe(405);
  });
});

describe("refresh", () => {
  test("rotates, and rejects the used token", async () => {
    const first = await app.signIn("offline_access");
    const second = (await app.refresh(first.refresh_token)).body;
    expect(second.refresh_token).not.toBe(first.refresh_token);
    expect(await works(second.access_token)).toBe(true);
    expect((await app.refresh(first.refresh_token)).body.error).toBe("invalid_grant");
    expect((await app.refresh(second.refresh_token)).status).toBe(200);
  });

  test("gives one token to twenty simultaneous uses", async () => {
    const { refresh_token } = await app.signIn("offline_access");
    const replies = await Promise.all(Array.from({ length: 20 }, () => app.refresh(refresh_token)));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(1);
  });

  test("is bound to its client, and takes no access token", async () => {
    const { refresh_token, access_token } = await app.signIn("offline_access");
    expect((await oauthOf(lab, "other").refresh(refresh_token)).body.error).toBe("invalid_grant");
    expect((await app.refresh(access_token)).body.error).toBe("invalid_grant");
  });

  test("dies after thirty idle days", async () => {
    const { refresh_token } = await app.signIn("offline_access");
    await lab.control.clock({ advance_seconds: 29 * 86400 });
    const renewed = (await app.refresh(refresh_token)).body;
    await lab.control.clock({ advance_seconds: 30 * 86400 });
    expect((await app.refresh(renewed.refresh_token)).body.error_description).toBe(
      "The refresh token has expired.",
    );
  });

  test("as in production tolerates reuse for a minute, and after it ends the grant", async () => {
    const production = await startLab({ foundry: { oauth_clients, refresh_reuse: "production" } });
    const oauth = oauthOf(production, "app");
    const [first, unrelated] = [await oauth.signIn("offline_access"), await oauth.signIn("offline_access")];
    const second = (await oauth.refresh(first.refresh_token)).body;
    await production.control.clock({ advance_seconds: 40 });
    expect((await oauth.refresh(first.refresh_token)).status).toBe(200);

    await production.control.clock({ advance_seconds: 21 });
    expect((await oauth.refresh(first.refresh_token)).body.error).toBe("invalid_grant");
    expect(await works(second.access_token, production)).toBe(false);
    expect((await oauth.refresh(second.refresh_token)).status).toBe(400);
    expect(await works(unrelated.access_token, production)).toBe(true);
  });
});

describe("revoke_token", () => {
  test("ends an access token with a 200", async () => {
    const { access_token } = (await app.credentials()).body;
    expect((await app.revoke(access_token)).status).toBe(200);
    expect(await works(access_token)).toBe(false);
  });

  test("ends a refresh token with the access tokens of its grant", async () => {
    const { access_token, refresh_token } = await app.signIn("offline_access");
    await app.revoke(refresh_token);
    expect(await works(access_token)).toBe(false);
    expect((await app.refresh(refresh_token)).status).toBe(400);
  });

  test("leaves another client's token alone, and says so", async () => {
    const { access_token } = (await app.credentials()).body;
    expect(await oauthOf(lab, "other").revoke(access_token)).toMatchObject({
      status: 200,
      reason: expect.stringContaining("Nothing was revoked"),
    });
    expect(await works(access_token)).toBe(true);
  });
});
