import Provider from "oidc-provider";

const port = Number(process.argv[2]);
const SIGNED = { scope: "read", accessTokenFormat: "jwt", jwt: { sign: { alg: "RS256" } } };

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [
    {
      client_id: "app",
      client_secret: "secret",
      grant_types: ["client_credentials"],
      redirect_uris: [],
      response_types: [],
      token_endpoint_auth_method: "client_secret_post",
    },
  ],
  scopes: ["read"],
  ttl: { ClientCredentials: 3600 },
  features: {
    clientCredentials: { enabled: true },
    // A request that names a resource gets a signed token, and any other an opaque one.
    resourceIndicators: { enabled: true, getResourceServerInfo: () => SIGNED },
  },
});
provider.listen(port, "127.0.0.1");
