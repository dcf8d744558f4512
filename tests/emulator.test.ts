import { expect, test } from "bun:test";
import { createEmulator, SeedError } from "../src/index.ts";
import { CURRENT_USER } from "./support/foundry.ts";

const bearer = (token) => ({ headers: { Authorization: `Bearer ${token}` } });

test("fifty emulators in one process do not see each other", async () => {
  const seedOf = (n) => ({
    foundry: { users: [{ username: `user-${n}` }], oauth_clients: [{ client_id: "app" }] },
  });
  const emulators = await Promise.all(
    Array.from({ length: 50 }, (_, n) => createEmulator({ seed: seedOf(n) })),
  );
  const tokens = await Promise.all(
    emulators.map(({ control }, n) =>
      control.token({ client_id: "app", username: `user-${n}`, scopes: ["api:admin-read"] }),
    ),
  );
  await emulators[0].control.clock({ advance_seconds: 7200 });
  await emulators[1].control.addFault({ path: "/*", status: 503 });
  await emulators[2].control.reset();

  await Promise.all(
    emulators.slice(3).map(async (emulator, offset) => {
      const n = offset + 3;
      expect(await (await emulator.fetch(CURRENT_USER, bearer(tokens[n].access_token))).json()).toMatchObject(
        { username: `user-${n}` },
      );
      expect((await emulator.fetch(CURRENT_USER, bearer(tokens[n - 1].access_token))).status).toBe(401);
      expect((await emulator.control.requests()).map(({ status }) => status)).toEqual([200, 401]);
      expect((await emulator.control.report()).requests).toBe(2);
    }),
  );
});

test("fetch takes a path, a URL or a Request, and no call after close", async () => {
  const emulator = await createEmulator();
  const init = bearer("demo-admin-token");
  const url = emulator.url + CURRENT_USER;
  const replies = [
    emulator.fetch(CURRENT_USER, init),
    emulator.fetch(new URL(url), init),
    emulator.fetch(new Request(url, init)),
  ];
  expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 200, 200]);
  await emulator.close();
  await expect(emulator.fetch(CURRENT_USER)).rejects.toThrow("closed");
});

test("fetch gives up on a delayed call when its signal aborts, and sends none that is already aborted", async () => {
  await using emulator = await createEmulator();
  await expect(emulator.fetch(CURRENT_USER, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(await emulator.control.requests()).toEqual([]);

  await emulator.control.addFault({ path: CURRENT_USER, delay_ms: 60_000 });
  await expect(emulator.fetch(CURRENT_USER, { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
});

test("close frees the port", async () => {
  const first = await createEmulator({ port: 0 });
  const port = Number(new URL(first.url).port);
  await expect(createEmulator({ port })).rejects.toThrow(`Port ${port} is already in use`);
  await first.close();
  await using second = await createEmulator({ port });
  expect((await fetch(`${second.url}/_emulator/health`)).status).toBe(200);
});

test("a given seed replaces the embedded one, and a bad one throws", async () => {
  await using emulator = await createEmulator({ seed: "foundry:\n  users: [{ username: bob }]\n" });
  expect((await emulator.fetch(CURRENT_USER, bearer("demo-admin-token"))).status).toBe(401);
  await expect(createEmulator({ seed: { foundery: {} } })).rejects.toBeInstanceOf(SeedError);
});
