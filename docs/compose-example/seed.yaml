foundry:
  users:
    - { username: alice, display_name: Alice }

  oauth_clients:
    - client_id: example-app
      client_secret: example-secret
      redirect_uris: [http://localhost:3000/callback]
      # The app asks for both and uses one, which `scopelab report` shows.
      allowed_scopes: [api:admin-read, api:ontologies-read]
