// A web app that signs its user in with Foundry, and greets them. It knows nothing of scopelab.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";

const { FOUNDRY_URL, FOUNDRY_PUBLIC_URL, CLIENT_ID, CLIENT_SECRET, PORT = 3000 } = process.env;
const client = { client_id: CLIENT_ID, redirect_uri: "http://localhost:3000/callback" };
const TEXT = { "Content-Type": "text/plain; charset=utf-8" };

/** The browser is outside the compose network, so it is sent to the public URL. */
function signIn(response) {
  const state = randomUUID();
  const scope = "api:admin-read api:ontologies-read";
  const query = new URLSearchParams({ ...client, response_type: "code", scope, state });
  response.writeHead(302, {
    Location: `${FOUNDRY_PUBLIC_URL}/multipass/api/oauth2/authorize?${query}`,
    "Set-Cookie": `state=${state}; HttpOnly; SameSite=Lax`,
  });
  response.end();
}

/** The app is inside the network, so it calls the service by its name. */
async function callFoundry(path, init) {
  const reply = await fetch(FOUNDRY_URL + path, init);
  if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
  return reply.json();
}

async function greet(query, cookies = "") {
  if (!cookies.split("; ").includes(`state=${query.get("state")}`)) throw new Error("Start again at /.");
  if (query.has("error")) throw new Error(`The sign-in failed: ${query.get("error")}`);

  const grant = { grant_type: "authorization_code", code: query.get("code"), client_secret: CLIENT_SECRET };
  const { access_token } = await callFoundry("/multipass/api/oauth2/token", {
    method: "POST",
    body: new URLSearchParams({ ...client, ...grant }),
  });
  const user = await callFoundry("/api/v2/admin/users/getCurrent", {
    headers: { Authorization: `Bearer ${access_token}` },
  });
  return `Hello, ${user.username}.\n`;
}

const server = createServer((request, response) => {
  const [path, query] = request.url.split("?");
  if (path === "/") return signIn(response);
  if (path !== "/callback") return response.writeHead(404).end();
  greet(new URLSearchParams(query), request.headers.cookie).then(
    (greeting) => response.writeHead(200, TEXT).end(greeting),
    (error) => response.writeHead(400, TEXT).end(`${error.message}\n`),
  );
});
server.listen(PORT, () => console.log(`The app is at http://localhost:${server.address().port}`));
