import { expect, test } from "bun:test";
import { startLab } from "../support/lab.ts";

/** Every key that vercel-labs/emulate's Foundry fork reads, beside another service's section. */
const SEED = `tokens:
  shared-token: { login: mira, scopes: [repo, "user:email", api:admin-read, api:ontologies-read] }
  github-token: { login: someone-on-github, scopes: [repo] }
github:
  users: [{ login: someone-on-github }]
  apps:
    - private_key: |
        first line
        second line
foundry:
  port: 4010
  compute_modules:
    runtimes: [{ runtime_id: worker, module_auth_token: worker-token }]
  users:
    - username: mira
      display_name: Mira Holt
      email: mira@example.com
      given_name: Mira
      family_name: Holt
      realm: staff
      organization_rid: ri.organization.main.organization.staff
      active: true
      attributes: { team: [Audit] }
    - { username: robot, principal_type: service, oauth_client_id: portal }
  oauth_clients:
    - client_id: portal
      client_secret: portal-secret
      name: Portal
      redirect_uris: [http://localhost:3000/callback]
      grant_types: [authorization_code, client_credentials]
      allowed_scopes: [api:admin-read]
  enrollment: { name: Staff }
  connections:
    - display_name: Ledger
      parent_folder_rid: ri.compass.main.folder.audit
      oauth2_client_rid: ri.multipass..oauth2-client.ledger
      domains: [{ host: ledger.example.com, port: 443, scheme: https, auth: { type: bearerToken } }]
  ontologies:
    - api_name: audit
      display_name: Audit
      description: Findings
      queries: [{ api_name: openFindings, result: { value: { count: 3 } } }]
`;

test("a seed of the emulate project loads, with a warning for each part that is not served", async () => {
  const lab = await startLab(SEED);
  expect(lab.warnings).toEqual([
    'seed:3:26: warning: There is no Foundry user "someone-on-github", so this token is ignored.',
    'seed:4:1: warning: scopelab does not serve "github", so this section is ignored.',
    'seed:12:3: warning: scopelab does not serve "compute_modules", so this section is ignored.',
  ]);
  const me = (token) => lab.call("GET", "/api/v2/admin/users/getCurrent", { token });
  expect((await me("shared-token")).body.username).toBe("mira");
  expect((await me("github-token")).status).toBe(401);

  const query = "/api/v2/ontologies/audit/queries/openFindings/execute";
  const reply = await lab.call("POST", query, { token: "shared-token", json: { parameters: {} } });
  expect(reply.body).toEqual({ value: { count: 3 } });
  await lab.close();
});
