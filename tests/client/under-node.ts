// Bundled and run by node.test.ts. It prints what happened, for that test to judge.
import { once } from "node:events";
import { createRequire } from "node:module";
import { ControlError, connect, scopeGuard } from "../../src/client/index.ts";

const express = createRequire(`${process.cwd()}/`)("express");
const [url, controlToken] = process.argv.slice(2);
const control = connect(url, { controlToken });
const guard = scopeGuard({ url });

const answer = (_, res) => res.send(res.locals.access.username);
const server = express()
  .get("/orders/:id", guard.express(["orders:read"]), answer)
  .get("/refunds", guard.express(["orders:write"]), answer)
  .get("/misdirected", scopeGuard({ url: `${url}/swagger` }).express([]), answer)
  .listen(0, "127.0.0.1");
await once(server, "listening");

const { access_token } = await control.token({ client_id: "shop", username: "alice", scopes: "orders:read" });
const headers = { Authorization: `Bearer ${access_token}` };
const get = (path) => fetch(`http://127.0.0.1:${server.address().port}${path}`, { headers });
const mistake = await control.token({ client_id: "nobody" }).catch((error) => error);

const results = {
  runtime: process.versions.bun ? "bun" : "node",
  allowed: await (await get("/orders/1")).text(),
  refused: (await get("/refunds")).status,
  misdirected: (await get("/misdirected")).status,
  checked: (await guard.check(new Request("http://localhost/orders", { headers }), ["orders:read"])).allowed,
  missing: (await control.report()).clients[0].missing,
  mistake: mistake instanceof ControlError && mistake.status,
};
console.log(JSON.stringify(results));
server.close();
