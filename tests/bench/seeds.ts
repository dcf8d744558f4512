import { join } from "node:path";
import { stringify } from "yaml";

export const SIGNING_APP = "3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01";

/** Writes a seed with so many Foundry users, clients and objects, and returns its path. */
export async function writeSeed(folder, size, foundrySettings = {}) {
  const many = (make) => Array.from({ length: size }, (_, index) => make(index));
  const employees = {
    api_name: "Employee",
    primary_key: "id",
    properties: { id: "integer", name: "string" },
    objects: many((id) => ({ id, name: `Employee ${id}` })),
  };
  const seed = {
    tokens: { "demo-admin-token": { login: "user-0", scopes: ["api:admin-read", "api:ontologies-read"] } },
    foundry: {
      ...foundrySettings,
      users: many((index) => ({ username: `user-${index}`, email: `user-${index}@example.com` })),
      oauth_clients: many((index) => ({
        client_id: `app-${index}`,
        client_secret: "secret",
        allowed_scopes: ["api:admin-read", "api:ontologies-read"],
      })),
      ontologies: [{ rid: "ri.ontology.main.ontology.hr", api_name: "hr", object_types: [employees] }],
    },
    fusionauth: {
      applications: [{ id: SIGNING_APP, name: "App", client_secret: "secret", grant_types: ["password"] }],
      users: [
        { email: "dana@example.com", password: "password", registrations: [{ application_id: SIGNING_APP }] },
      ],
    },
  };
  const file = join(folder, `${crypto.randomUUID()}.yaml`);
  await Bun.write(file, stringify(seed));
  return file;
}

export function clientCredentials(client_id, scope) {
  return { grant_type: "client_credentials", client_id, client_secret: "secret", scope };
}
