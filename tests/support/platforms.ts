import { client, REDIRECT } from "./foundry.ts";

export const BUDGET_APP = "3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01";

/** One client, user and guarded call in each dialect. */
export const ALL_DIALECTS_SEED = {
  foundry: { oauth_clients: [client("etl", { allowed_scopes: ["api:admin-read", "api:datasets-read"] })] },
  fusionauth: {
    api_keys: [{ key: "admin-key" }],
    applications: [
      {
        id: BUDGET_APP,
        name: "Budget",
        client_secret: "secret",
        redirect_uris: [REDIRECT],
        scopes: [{ name: "accounts:read" }],
      },
    ],
    users: [
      { email: "dana@example.com", password: "password", registrations: [{ application_id: BUDGET_APP }] },
    ],
  },
  community: {
    site: { api_key_scopes: ["forums"] },
    users: [{ username: "carol" }],
    oauth_clients: [client("forum-app", { allowed_scopes: ["forums"] })],
    api_keys: [{ key: "carol-key", username: "carol", scopes: ["forums"] }],
    widgets: [{ id: "latest", scopes: ["forums.threads.readonly"] }],
    forums: [
      { id: 1, name: "General", threads: [{ id: 1, subject: "Welcome", body: "Hello", author: "carol" }] },
    ],
  },
};

export const PLATFORMS = [
  {
    dialect: "foundry",
    grant: { client_id: "etl", scopes: ["api:admin-read"] },
    scheme: "Bearer",
    path: "/api/v2/admin/users/getCurrent",
    deadStatus: 401,
  },
  {
    dialect: "fusionauth",
    grant: { client_id: BUDGET_APP, username: "dana@example.com", scopes: ["openid"] },
    scheme: "Bearer",
    path: "/oauth2/userinfo",
    deadStatus: 401,
  },
  {
    dialect: "community",
    grant: { client_id: "forum-app", username: "carol", scopes: ["forums.forums.readonly"] },
    scheme: "OAuth",
    path: "/api.ashx/v2/forums.json",
    deadStatus: 403,
  },
];

/** The platform's guarded call, with this token. */
export function callWith(lab, { scheme, path }, token) {
  return lab.call("GET", path, { headers: { Authorization: `${scheme} ${token}` } });
}
