# What make-fixture.ts starts from. It uses the optional keys too, so that the fixture pins their stored form.
tokens:
  fixed-token: { login: ines, scopes: [api:admin-read] }

foundry:
  refresh_reuse: production
  users:
    - username: ines
      display_name: Inês Matos
      email: ines@example.com
      given_name: Inês
      family_name: Matos
      attributes: { team: [Fleet] }
    - username: omar
      permissions:
        projects: { ri.compass.main.folder.fleet: viewer }
        object_types: [Van]
  oauth_clients:
    - client_id: standalone
      client_secret: secret
      redirect_uris: [http://localhost:3000/callback]
      allowed_scopes: [api:admin-read, offline_access]
    - { client_id: public, redirect_uris: [http://localhost:3000/callback] }
  applications:
    - client_id: dispatch
      client_secret: secret
      projects: [ri.compass.main.folder.fleet]
      resources: { object_types: [Van], interfaces: [Vehicle], actions: [buy], queries: [count] }
  connections:
    - rid: ri.magritte..source.fuel
      display_name: Fuel cards
      parent_folder_rid: ri.compass.main.folder.fleet
      domains: [{ host: fuel.example.com, port: 443, scheme: HTTPS }]
      secrets: { TOKEN: secret }
  ontologies:
    - rid: ri.ontology.main.ontology.fleet
      api_name: fleet
      object_types:
        - api_name: Van
          primary_key: id
          properties: { id: integer, plate: string, electric: boolean, depots: array<string> }
          objects: [{ id: 1, plate: AB-12, electric: true, depots: [Porto] }]
      interfaces:
        - { api_name: Vehicle, properties: { plate: string }, implemented_by: [Van] }
      actions:
        - { api_name: buy, parameters: { id: integer, plate: string }, create: Van }
      queries:
        - { api_name: count, parameters: { depot: string }, output: integer, result: { value: 1 } }
  stubs:
    - {
        method: GET,
        path: "/api/v2/datasets/{datasetRid}",
        project: ri.compass.main.folder.fleet,
        body: { name: Trips },
      }

fusionauth:
  tenants:
    - { id: 11111111-1111-4111-8111-111111111111, name: Default }
  api_keys:
    - key: admin-key
    - key: narrow-key
      tenant_id: 11111111-1111-4111-8111-111111111111
      permissions: { /api/application/scope: [GET] }
  applications:
    - id: 22222222-2222-4222-8222-222222222222
      name: Trips
      client_secret: secret
      redirect_uris: [http://localhost:3000/callback]
      relationship: ThirdParty
      consent_mode: RememberDecision
      scopes: [{ name: "trips:read", required: true }]
  users:
    - email: yuki@example.com
      password: password
      first_name: Yuki
      registrations: [{ application_id: 22222222-2222-4222-8222-222222222222, roles: [driver] }]

community:
  site: { name: Drivers, api_key_scopes: [forums] }
  users:
    - { username: noor, email: noor@example.com }
    - { username: guest, permissions: [forums.threads.read] }
  oauth_clients:
    - client_id: board
      client_secret: secret
      redirect_uris: [http://localhost:3000/callback]
      allowed_scopes: [forums]
  api_keys:
    - { key: noor-key, username: noor, scopes: [forums.forums.readonly] }
  widgets:
    - { id: recent, scopes: [forums.forums.readonly] }
  forums:
    - id: 1
      name: Routes
      threads:
        [
          {
            id: 1,
            subject: Roadworks,
            body: On the A1,
            author: noor,
            replies: [{ body: Seen, author: guest }],
          },
        ]
  blogs:
    - { id: 1, name: Depot, posts: [{ id: 1, title: New vans, body: Next week, author: noor }] }
  stubs:
    - { method: GET, path: /api.ashx/v2/shifts, body: { Shifts: [] } }
