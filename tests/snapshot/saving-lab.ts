import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { createEngine, loadSeed } from "../../src/app.ts";
import { connect } from "../../src/client/connect.ts";
import { listen } from "../../src/serve.ts";
import { openSnapshot } from "../../src/snapshot/open.ts";
import { emptyFolder } from "../support/binary.ts";
import { call } from "../support/lab.ts";

export const CLIENT = { client_id: "app", client_secret: "secret" };
export const CALLBACK = "http://localhost:3000/callback";
export const SEED = {
  foundry: { users: [{ username: "alice" }], oauth_clients: [{ ...CLIENT, redirect_uris: [CALLBACK] }] },
};

export function newFile() {
  return join(emptyFolder(), "state.json");
}

/** The Foundry calls that write, for an emulator of `SEED` at `url`. */
export function writer(url) {
  const post = (path, form) =>
    call(url, "POST", `/multipass/api/oauth2/${path}`, { form: { ...CLIENT, ...form } });
  const control = connect(url);
  return {
    control,
    issue: () => post("token", { grant_type: "client_credentials", scope: "api:admin-read" }),
    refresh: (refresh_token) => post("token", { grant_type: "refresh_token", refresh_token }),
    async signIn() {
      const request = { username: "alice", redirect_uri: CALLBACK, scope: "api:admin-read offline_access" };
      const { redirect } = await post("authorize/callback", request);
      return post("token", { grant_type: "authorization_code", code: redirect.code, redirect_uri: CALLBACK });
    },
    isLive: async (token) => (await control.introspect(token)).active,
  };
}

/** An emulator in this process that saves to `file`. */
export async function startSaving(file = newFile(), seed = SEED) {
  const engine = createEngine(await loadSeed({ seed: { value: seed } }));
  const warnings = [];
  const snapshot = await openSnapshot(engine, file, (message) => warnings.push(message));
  const listener = listen(engine, { port: 0 });
  const close = () => listener.stop().then(snapshot.close);
  const { url } = listener;
  return { ...writer(url), url, engine, file, warnings, close, [Symbol.asyncDispose]: close };
}

/** A copy of the files as a crash at this moment would leave them. */
export function crashImage(file) {
  const copy = newFile();
  copyFileSync(file, copy);
  if (existsSync(`${file}.wal`)) copyFileSync(`${file}.wal`, `${copy}.wal`);
  return copy;
}

/** All that a start from those files would find. */
export async function stateAfterCrash(file) {
  await using lab = await startSaving(crashImage(file));
  return await lab.control.snapshot();
}
