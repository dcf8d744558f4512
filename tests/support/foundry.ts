export const AUTHORIZE = "/multipass/api/oauth2/authorize";
export const TOKEN = "/multipass/api/oauth2/token";
export const REVOKE = "/multipass/api/oauth2/revoke_token";
export const ME = "/multipass/api/me";
export const CURRENT_USER = "/api/v2/admin/users/getCurrent";
export const CONNECTIONS = "/api/v2/connectivity/connections";
export const REDIRECT = "http://localhost:3000/callback";

export const INVALID_SCOPE = {
  error: "invalid_scope",
  error_description: "The requested scope is invalid, unknown, or malformed.",
};

/** A confidential client whose secret is "secret". */
export function client(client_id, more) {
  return { client_id, client_secret: "secret", redirect_uris: [REDIRECT], ...more };
}

/** The OAuth calls of one such client. */
export function oauthOf(lab, client_id) {
  const token = (form) => lab.call("POST", TOKEN, { form: { client_id, client_secret: "secret", ...form } });
  const authorize = (form) =>
    lab.call("POST", `${AUTHORIZE}/callback`, {
      form: { client_id, redirect_uri: REDIRECT, username: "admin", ...form },
    });
  const exchange = (code, form) =>
    token({ grant_type: "authorization_code", code, redirect_uri: REDIRECT, ...form });
  return {
    token,
    authorize,
    exchange,
    credentials: (scope) => token({ grant_type: "client_credentials", scope }),
    refresh: (refresh_token, form) => token({ grant_type: "refresh_token", refresh_token, ...form }),
    revoke: (value) =>
      lab.call("POST", REVOKE, { form: { client_id, client_secret: "secret", token: value } }),
    /** The whole code flow. Resolves to the token reply. */
    signIn: async (scope, username = "admin") =>
      (await exchange((await authorize({ scope, username })).redirect.code)).body,
  };
}
