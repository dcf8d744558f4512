/** A seed for an app whose own API has two scopes. */
export const ORDERS_SEED = {
  tokens: { "fixed-token": { login: "alice", scopes: ["orders:read"] } },
  foundry: {
    users: [{ username: "alice" }],
    oauth_clients: [
      {
        client_id: "shop",
        client_secret: "secret",
        redirect_uris: ["http://localhost:3000/callback"],
        allowed_scopes: ["orders:read", "orders:write", "offline_access"],
      },
    ],
  },
};

export const BUDGET_APP = "3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01";

export const EVERY_DIALECT_SEED = {
  ...ORDERS_SEED,
  fusionauth: {
    applications: [
      { id: BUDGET_APP, name: "Budget", scopes: [{ name: "accounts:read" }, { name: "transfers:write" }] },
    ],
    users: [{ email: "dana@example.com", password: "password" }],
  },
  community: {
    users: [{ username: "carol" }],
    oauth_clients: [
      {
        client_id: "forum-app",
        client_secret: "secret",
        allowed_scopes: ["site", "forums", "blogs", "users"],
      },
    ],
    widgets: [{ id: "latest", scopes: ["forums.threads.readonly"] }],
  },
};

/** A code for alice, from Foundry's sign-in for scripts. */
export async function authorizationCode(lab) {
  const form = { client_id: "shop", username: "alice", redirect_uri: "http://localhost:3000/callback" };
  const reply = await lab.call("POST", "/multipass/api/oauth2/authorize/callback", {
    form: { ...form, scope: "orders:read" },
  });
  return reply.redirect.code;
}

export function tokenPair(lab) {
  return lab.control.token({ client_id: "shop", username: "alice", scopes: "orders:read offline_access" });
}
