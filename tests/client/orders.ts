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
