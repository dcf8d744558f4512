import { compare, interleave } from "./figures.ts";
import { clientCredentials, SIGNING_APP, writeSeed } from "./seeds.ts";
import { ask, bareBun, CURRENT_USER, MOCK_SERVER, OIDC_PROVIDER, scopelab, start } from "./servers.ts";
import { formPost, rateOf } from "./wrk.ts";

const ROUNDS = 5;
const SECONDS = 2;

export const FOUNDRY_TOKEN = formPost(
  "/multipass/api/oauth2/token",
  clientCredentials("app-0", "api:admin-read"),
);
const PEER_TOKEN = clientCredentials("app", "read");

/** The guarded call, with a token that a client holds, so that every layer is checked. */
export async function guardedCall(url, path = CURRENT_USER) {
  const form = clientCredentials("app-0", "api:admin-read api:ontologies-read");
  const { access_token } = await ask(url, formPost(FOUNDRY_TOKEN.path, form));
  return { path, headers: { Authorization: `Bearer ${access_token}` } };
}

/** Warms each server up, then loads them in turn. `before` runs before each load. */
export async function ratesOf(loads, before = () => {}) {
  const measure = (seconds) =>
    Object.entries(loads).map(([name, [server, request]]) => [
      name,
      async () => {
        await before(server);
        return rateOf(server.url, request, seconds);
      },
    ]);
  await interleave(1, Object.fromEntries(measure(SECONDS)));
  return interleave(ROUNDS, Object.fromEntries(measure(SECONDS)));
}

export async function measureGuard({ binary, folder }) {
  await using ours = await start(scopelab(binary, "--seed", await writeSeed(folder, 1)));
  const request = await guardedCall(ours.url);
  await using bare = await start(bareBun(await ask(ours.url, request)));
  const rates = await ratesOf({ ours: [ours, request], bare: [bare, request] });
  return [compare("Guarded `getCurrent`", "/s", rates.ours, ["bare Bun", rates.bare])];
}

export async function measureTokens({ binary, folder }) {
  await using ours = await start(scopelab(binary, "--seed", await writeSeed(folder, 1)));
  await using oidc = await start(OIDC_PROVIDER);
  await using bare = await start(bareBun());
  await using mock = await start(MOCK_SERVER);
  const password = { grant_type: "password", username: "dana@example.com", password: "password" };
  const loads = {
    opaque: [ours, FOUNDRY_TOKEN],
    bareOpaque: [bare, FOUNDRY_TOKEN],
    oidcOpaque: [oidc, formPost("/token", PEER_TOKEN)],
    signed: [
      ours,
      formPost("/oauth2/token", { ...password, client_id: SIGNING_APP, client_secret: "secret" }),
    ],
    oidcSigned: [oidc, formPost("/token", { ...PEER_TOKEN, resource: "urn:api" })],
    mockSigned: [mock, formPost("/token", PEER_TOKEN)],
  };
  // Without a reset, the rounds together would pass the limit on live tokens.
  const reset = (server) =>
    [ours, bare].includes(server) && fetch(`${server.url}/_emulator/reset`, { method: "POST" });
  const rates = await ratesOf(loads, reset);
  return [
    compare("Client-credentials tokens", "/s", rates.opaque, ["oidc-provider", rates.oidcOpaque]),
    compare("Client-credentials tokens", "/s", rates.opaque, [
      "bare Bun, checking nothing",
      rates.bareOpaque,
    ]),
    compare("Signed tokens (RS256)", "/s", rates.signed, ["oidc-provider", rates.oidcSigned]),
    compare("Signed tokens (RS256)", "/s", rates.signed, ["oauth2-mock-server", rates.mockSigned]),
  ];
}
