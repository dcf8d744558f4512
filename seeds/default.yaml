# A scopelab seed. Every section is optional, and an unknown key is an error.
# `scopelab validate FILE` checks it, and `scopelab schema` describes every key.

# Foundry bearer tokens that never expire, for scripts that skip OAuth.
tokens:
  demo-admin-token: { login: alice, scopes: [api:admin-read] }
  demo-ontology-token: { login: alice, scopes: [api:ontologies-read] }

foundry:
  users: # a user "admin" exists too
    - { username: alice, display_name: Alice, email: alice@example.com }

  oauth_clients: # standalone clients
    - client_id: restricted-app
      client_secret: secret
      redirect_uris: [http://localhost:3000/callback]
      allowed_scopes: # a request for any other scope is refused
        - api:connectivity-connection-read
        - api:ontologies-read
        - offline_access
    - client_id: any-scope-app # without allowed_scopes, it may request anything
      client_secret: secret
      redirect_uris: [http://localhost:3000/callback]

  applications: # Developer Console applications
    - client_id: hr-portal
      client_secret: hr-secret
      redirect_uris: [http://localhost:8080/auth/callback]
      operations: [api:use-ontologies-read, api:use-ontologies-write]
      projects: [ri.compass.main.folder.hr]

  connections:
    - rid: ri.magritte..source.payroll
      display_name: Payroll API
      parent_folder_rid: ri.compass.main.folder.hr
      domains: [{ host: payroll.example.com, port: 443, scheme: HTTPS }]
