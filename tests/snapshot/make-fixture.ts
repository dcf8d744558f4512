// `bun tests/snapshot/make-fixture.ts` writes the version 1 fixture. Once version 1 is released the fixture
// stands for users' files: never write it again, and least of all to make its test pass.
import { join } from "node:path";
import { oauthOf, REDIRECT } from "../support/foundry.ts";
import { startLab } from "../support/lab.ts";
import { FIXTURE, FIXTURE_TIME, PKCE_VERIFIER, tablesWithoutRows } from "./fixture.ts";

const TRIPS_APP = "22222222-2222-4222-8222-222222222222";

function accepted(reply) {
  if (reply.status < 400 && !reply.redirect?.error) return reply;
  throw new Error(`A call was refused with ${reply.status}: ${reply.reason ?? reply.text}`);
}

async function useFoundry(lab) {
  const standalone = oauthOf(lab, "standalone");
  const { refresh_token } = await standalone.signIn("api:admin-read offline_access", "ines");
  accepted(await standalone.refresh(refresh_token));
  accepted(await standalone.credentials("api:admin-read"));

  const challenge = Bun.SHA256.hash(PKCE_VERIFIER, "base64url");
  const pkce = { code_challenge: challenge, code_challenge_method: "S256" };
  accepted(await oauthOf(lab, "public").authorize({ scope: "api:admin-read", username: "ines", ...pkce }));

  const { body } = accepted(await oauthOf(lab, "dispatch").credentials());
  const purchase = { token: body.access_token, json: { parameters: { id: 2, plate: "CD-34" } } };
  accepted(await lab.call("POST", "/api/v2/ontologies/fleet/actions/buy/apply", purchase));
  // It has no scope for the call that the fixture's test makes with every token.
  accepted(await oauthOf(lab, "dispatch").revoke(body.access_token));
}

async function useFusionAuth(lab) {
  const scope = {
    name: "trips:write",
    description: "For the planner",
    defaultConsentMessage: "Plan your trips",
    defaultConsentDetail: "It cannot cancel them",
    data: { owners: ["fleet"] },
  };
  const headers = { Authorization: "admin-key" };
  accepted(await lab.call("POST", `/api/application/${TRIPS_APP}/scope`, { headers, json: { scope } }));

  const request = { client_id: TRIPS_APP, redirect_uri: REDIRECT };
  const form = {
    ...request,
    scope: "openid offline_access trips:read trips:write",
    nonce: "a-nonce",
    loginId: "yuki@example.com",
    password: "password",
  };
  const { redirect } = accepted(await lab.call("POST", "/oauth2/consent", { form }));
  const grant = { grant_type: "authorization_code", code: redirect.code, client_secret: "secret" };
  accepted(await lab.call("POST", "/oauth2/token", { form: { ...request, ...grant } }));
}

async function useCommunity(lab) {
  const post = async (path, request) => accepted(await lab.call("POST", `/api.ashx/v2/${path}`, request));
  const request = { client_id: "board", redirect_uri: REDIRECT };
  const scope = "forums.forums.readonly forums.threads.modify";
  const { redirect } = await post("oauth/authorize", { form: { ...request, scope, username: "noor" } });
  const grant = { grant_type: "authorization_code", code: redirect.code, client_secret: "secret" };
  const { body } = await post("oauth/token", { form: { ...request, ...grant } });

  await post("forums/1/threads.json", {
    headers: { Authorization: `OAuth ${body.access_token}` },
    form: { Subject: "Tolls", Body: "Up again", Tags: "costs,roads" },
  });
  await lab.control.token({ widget: "recent", username: "noor" });
}

await using lab = await startLab(join(import.meta.dir, "fixture-seed.yaml"));
await lab.control.clock({ set: FIXTURE_TIME });
for (const use of [useFoundry, useFusionAuth, useCommunity]) await use(lab);

const { text, body } = accepted(await lab.call("GET", "/_emulator/snapshot"));
await Bun.write(FIXTURE, text);
console.log(`Wrote ${FIXTURE}. Tables without a row: ${tablesWithoutRows(body).join(", ") || "none"}.`);
