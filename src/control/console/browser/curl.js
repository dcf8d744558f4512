import { EMULATOR_URL } from "./api.js";

/**
 * How each dialect takes a token, and calls to try it on. The first that one of its scopes opens is used.
 * @type {Record<string, { scheme: string, calls: { path: string, scope?: RegExp }[] }>}
 */
const SAMPLES = {
  foundry: {
    scheme: "Bearer",
    calls: [
      { path: "/api/v2/admin/users/getCurrent", scope: /^api:(use-)?admin-read$/ },
      { path: "/api/v2/ontologies", scope: /^api:(use-)?ontologies-read$/ },
      { path: "/multipass/api/me" },
    ],
  },
  fusionauth: { scheme: "Bearer", calls: [{ path: "/oauth2/userinfo", scope: /^openid$/ }] },
  community: {
    scheme: "OAuth",
    calls: [
      { path: "/api.ashx/v2/info.json", scope: /^site\.info\.readonly$/ },
      { path: "/api.ashx/v2/forums.json", scope: /^forums\.forums\.readonly$/ },
      { path: "/api.ashx/v2/forums/threads.json", scope: /^forums\.threads\.readonly$/ },
      { path: "/api.ashx/v2/blogs.json", scope: /^blogs\.blogs\.readonly$/ },
      { path: "/api.ashx/v2/users.json", scope: /^users\.users\.readonly$/ },
    ],
  },
};

/**
 * A command that succeeds with this token. If its scopes open no sample call, it introspects the token.
 * @param {string} dialect
 * @param {string} token
 * @param {string[]} scopes
 */
export function curlFor(dialect, token, scopes) {
  const { scheme, calls = [] } = SAMPLES[dialect] ?? {};
  const call = calls.find(({ scope }) => !scope || scopes.some((held) => scope.test(held)));
  const [path, option] = call
    ? [call.path, `-H ${shellQuote(`Authorization: ${scheme} ${token}`)}`]
    : ["/_emulator/introspect", `-d ${shellQuote(`token=${token}`)}`];
  return `curl ${shellQuote(EMULATOR_URL + path)} ${option}`;
}

/** @param {string} text */
function shellQuote(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
