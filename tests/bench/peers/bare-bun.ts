// The limit: no routing and no checks. A GET gets a reply of the size that getCurrent sends.
const user = JSON.parse(process.env.REPLY ?? "{}");
const tokens = new Map();

/** The least that issuing a token can be: read the form, store a random value, and reply with it. */
async function issueToken(request) {
  const scope = new URLSearchParams(await request.text()).get("scope");
  // The reset between rounds has no form.
  if (scope === null) tokens.clear();
  const access_token = crypto.randomUUID();
  tokens.set(access_token, { scope, issuedAt: Date.now() });
  return Response.json({ access_token, token_type: "Bearer", expires_in: 3600, scope });
}

Bun.serve({
  hostname: "127.0.0.1",
  port: Number(process.argv[2]),
  fetch: (request) => (request.method === "GET" ? Response.json(user) : issueToken(request)),
});
