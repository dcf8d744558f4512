import { expect, test } from "bun:test";
import { CONNECTIONS, client } from "../support/foundry.ts";
import { startLab } from "../support/lab.ts";

const NAMES = ["team/app", "team%2Fapp", "100% é"];
const lab = await startLab({
  tokens: { reader: { login: "admin", scopes: ["api:connectivity-connection-read"] } },
  foundry: {
    applications: NAMES.map((name, position) => client(name, { operations: [`scope-${position}`] })),
    connections: NAMES.map((rid) => ({ rid, display_name: rid })),
  },
  fusionauth: { api_keys: [{ key: "key" }] },
});

test.each(NAMES)("the id %j, escaped once, names itself in every route", async (name) => {
  const escaped = encodeURIComponent(name);
  expect((await lab.call("GET", `${CONNECTIONS}/${escaped}`, { token: "reader" })).body.rid).toBe(name);
  expect((await lab.control.updateFoundryApplication(name, {})).client_id).toBe(name);
  const { body } = await lab.call("GET", `/api/application/${escaped}/scope`, {
    headers: { Authorization: "key" },
  });
  expect(body.scopes).toMatchObject([{ name: `scope-${NAMES.indexOf(name)}` }]);
});
