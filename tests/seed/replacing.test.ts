import { expect, test } from "bun:test";
import { startLab } from "../support/lab.ts";

const seedWith = (token) => `tokens:\n  ${token}: { login: admin, scopes: api:admin-read }\n`;

async function start() {
  const lab = await startLab(seedWith("old"));
  const statusOf = async (token) =>
    (await lab.call("GET", "/api/v2/admin/users/getCurrent", { token })).status;
  return {
    lab,
    put: (body) => lab.call("PUT", "/_emulator/seed", { body }),
    oldAndNew: () => Promise.all(["old", "new"].map(statusOf)),
  };
}

test("PUT /_emulator/seed replaces the whole seed, in any encoding, and a reset keeps the new one", async () => {
  const { lab, put, oldAndNew } = await start();
  const reply = await put(Buffer.from(`\ufeff${seedWith("new")}github: {}`, "utf16le"));
  expect(reply.body).toEqual({ warnings: [expect.stringContaining("seed:3:1: warning:")] });
  expect(await oldAndNew()).toEqual([401, 200]);
  await lab.control.reset();
  expect(await oldAndNew()).toEqual([401, 200]);
  await lab.close();
});

test.each([
  ["a syntax error", "foundry: [", "seed:3:11"],
  ["an unknown key", "foundy: {}", "seed:3:1"],
  ["a reference to nothing", "foundry: { users: [{ username: a, oauth_client_id: b }] }", "seed:3:52"],
  ["too many levels", `x-a: ${"[".repeat(100)}`, "limit of 64 levels"],
])("a seed with %s is refused, and changes nothing", async (_, fault, message) => {
  const { lab, put, oldAndNew } = await start();
  const reply = await put(seedWith("new") + fault);
  expect([reply.status, reply.text]).toEqual([400, expect.stringContaining(message)]);
  expect(await oldAndNew()).toEqual([200, 401]);
  await lab.control.reset();
  expect(await oldAndNew()).toEqual([200, 401]);
  await lab.close();
});
