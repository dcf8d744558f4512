/** @import { ClientList } from "../clients.ts" */
import { EMULATOR_URL } from "./api.js";

/**
 * Calls to try a token on, by dialect. The first that one of its scopes opens is used.
 * @type {Record<string, { path: string, scope?: RegExp }[]>}
 */
const SAMPLE_CALLS = {
  foundry: [
    { path: "/api/v2/admin/users/getCurrent", scope: /^api:(use-)?admin-read$/ },
    { path: "/api/v2/ontologies", scope: /^api:(use-)?ontologies-read$/ },
    { path: "/multipass/api/me" },
  ],
  fusionauth: [{ path: "/oauth2/userinfo", scope: /^openid$/ }],
  community: [
    { path: "/api.ashx/v2/info.json", scope: /^site\.info\.readonly$/ },
    { path: "/api.ashx/v2/forums.json", scope: /^forums\.forums\.readonly$/ },
    { path: "/api.ashx/v2/forums/threads.json", scope: /^forums\.threads\.readonly$/ },
    { path: "/api.ashx/v2/blogs.json", scope: /^blogs\.blogs\.readonly$/ },
    { path: "/api.ashx/v2/users.json", scope: /^users\.users\.readonly$/ },
  ],
};

/**
 * A command that this token's scopes open. If they open no sample call, it introspects the token.
 * @param {ClientList["clients"][number]} client
 * @param {string} token
 * @param {string[]} scopes
 */
export function curlFor({ dialect, token_scheme }, token, scopes) {
  const calls = SAMPLE_CALLS[dialect] ?? [];
  const call = calls.find(({ scope }) => !scope || scopes.some((held) => scope.test(held)));
  const [path, option] = call
    ? [call.path, `-H ${shellQuote(`Authorization: ${token_scheme} ${token}`)}`]
    : ["/_emulator/introspect", `-d ${shellQuote(`token=${token}`)}`];
  return `curl ${shellQuote(EMULATOR_URL + path)} ${option}`;
}

/** @param {string} text */
function shellQuote(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
