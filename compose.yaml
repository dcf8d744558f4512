# scopelab as the sidecar of an example app. Start both, then open http://localhost:3000.
services:
  scopelab:
    build: .
    command:
      - --seed=/etc/scopelab/seed.yaml
      - --snapshot=/data/state.json
      - --public-url=http://localhost:4000
    environment:
      # As a variable, it also reaches `docker compose exec scopelab scopelab report`.
      SCOPELAB_CONTROL_TOKEN: ${SCOPELAB_CONTROL_TOKEN:-local-control-token}
    ports:
      - 127.0.0.1:4000:4000
    volumes:
      - ./docs/compose-example/seed.yaml:/etc/scopelab/seed.yaml:ro
      - scopelab-state:/data
    read_only: true
    cap_drop: [ALL]
    healthcheck:
      test: [CMD, scopelab, health]
      interval: 2s
      timeout: 5s
      retries: 15

  app:
    image: node:22-slim
    init: true
    user: node
    command: [node, /app/app.mjs]
    environment:
      FOUNDRY_URL: http://scopelab:4000 # for the app's own calls
      FOUNDRY_PUBLIC_URL: http://localhost:4000 # for the browser
      CLIENT_ID: example-app
      CLIENT_SECRET: example-secret
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./docs/compose-example/app.mjs:/app/app.mjs:ro
    depends_on:
      scopelab:
        condition: service_healthy

volumes:
  scopelab-state:
