import { expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emptyFolder, run, serve, until } from "../support/binary.ts";
import { SEED, writer } from "./saving-lab.ts";

const FLAGS = ["--seed", "seed.json", "--snapshot", "state.json", "--log", "off"];

function project() {
  const cwd = emptyFolder();
  const saveSeed = (seed) => writeFileSync(join(cwd, "seed.json"), JSON.stringify(seed));
  saveSeed(SEED);
  const start = async (flags = FLAGS) => {
    const server = await serve(flags, { cwd });
    return { ...server, ...writer(server.url) };
  };
  return { cwd, file: join(cwd, "state.json"), saveSeed, start };
}

/** Issues and rotates tokens until the server dies, and notes what each answer promised. */
async function writeUntilKilled(server, promised) {
  const answered = (reply) => {
    if (reply.status !== 200) promised.failures.push(reply.text);
    promised.live.add(reply.body.access_token);
    return reply.body.refresh_token;
  };
  try {
    // A sign-in's first refresh token is left alone. The second is used, so it is in doubt until the answer.
    promised.live.add(answered(await server.signIn()));
    let refreshToken = answered(await server.signIn());
    for (;;) {
      const next = answered(await server.refresh(refreshToken));
      promised.revoked.add(refreshToken);
      refreshToken = next;
      // Large rows make the log grow, so that kills land in and around folds too.
      const large = await server.control.token({ client_id: "app", scopes: ["x".repeat(20_000)] });
      promised.live.add(large.access_token);
    }
  } catch (error) {
    if (!promised.isKilling) promised.failures.push(String(error));
  }
}

test("killed again and again under simultaneous writes, it loses no answered write and revives no token", async () => {
  const { start } = project();
  const promised = { live: new Set(), revoked: new Set(), failures: [], isKilling: false };
  const KILLS = 10;
  for (let round = 0; ; round++) {
    const server = await start();
    const stored = (await server.control.snapshot()).tables.tokens ?? [];
    const values = new Set(stored.map(({ value }) => value));
    expect([...promised.live.difference(values)]).toEqual([]);
    expect([...promised.revoked.intersection(values)]).toEqual([]);
    // Answered or not, no rotation is half done: each grant has exactly one refresh token.
    const granted = stored.filter(({ kind, grant_id }) => kind !== "code" && grant_id);
    for (const members of Map.groupBy(granted, ({ grant_id }) => grant_id).values()) {
      expect(members.filter(({ kind }) => kind === "refresh")).toHaveLength(1);
    }
    if (round === KILLS) {
      expect(await server.isLive([...promised.live].at(-1))).toBe(true);
      expect((await server.refresh([...promised.revoked].at(-1))).status).toBe(400);
      await server.stop();
      break;
    }

    promised.isKilling = false;
    const enough = promised.revoked.size + 10 + ((round * 37) % 40);
    const writers = Array.from({ length: 16 }, () => writeUntilKilled(server, promised));
    await until(() => promised.revoked.size >= enough || promised.failures.length > 0);
    promised.isKilling = true;
    await server.stop("SIGKILL");
    await Promise.all(writers);
    expect(promised.failures).toEqual([]);
  }
});

test("SIGTERM folds the log in and exits with 0", async () => {
  const { start, file } = project();
  const server = await start();
  const token = (await server.issue()).body.access_token;
  expect(await server.stop()).toBe(0);
  expect(readFileSync(file, "utf8")).toContain(token);
  expect(existsSync(`${file}.wal`)).toBe(false);
});

test("a second process is refused and harms nothing, and a crash leaves no lock", async () => {
  const { start, cwd, file } = project();
  const first = await start();
  const second = await run(["--snapshot", file, "--port", "0"]);
  expect([second.code, second.stderr]).toEqual([1, expect.stringContaining("Another scopelab is using it")]);
  const token = (await first.issue()).body.access_token;
  await first.stop("SIGKILL");

  const third = await serve([], { cwd, env: { SCOPELAB_SNAPSHOT: "state.json" } });
  expect(await writer(third.url).isLive(token)).toBe(true);
  await third.stop();
});

test("a damaged snapshot stops the start with its name and the cause", async () => {
  const { cwd, file } = project();
  writeFileSync(file, '{"format":"scopelab-snap');
  const { code, stderr, stdout } = await run([...FLAGS, "--port", "0"], { cwd });
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toStartWith("scopelab: Cannot use the snapshot state.json. It is not valid JSON");
});

test.skipIf(!Bun.which("prlimit"))(
  "a disk that fills in the middle of a record costs only that write",
  async () => {
    const { start, file } = project();
    const server = await start();
    const limitFiles = (bytes) => Bun.$`prlimit --pid ${server.child.pid} --fsize=${bytes}:`;
    const { refresh_token } = (await server.signIn()).body;
    await limitFiles(readFileSync(`${file}.wal`).length + 100);
    const refused = await server.refresh(refresh_token);
    expect([refused.status, refused.reason]).toEqual([500, expect.stringContaining("EFBIG")]);

    await limitFiles("unlimited");
    const { access_token } = (await server.refresh(refresh_token)).body;
    await server.stop("SIGKILL");
    const next = await start();
    expect(await next.isLive(access_token)).toBe(true);
    await next.stop();
  },
);

test("after the seed changes the snapshot wins, with a warning at each start until a reset", async () => {
  const { start, saveSeed } = project();
  const visit = async (action = () => {}) => {
    const server = await start();
    const hasNewToken = await server.isLive("new");
    await action(server);
    await server.stop();
    return { hasNewToken, warning: server.output.stderr };
  };
  await visit();
  expect(await visit()).toEqual({ hasNewToken: false, warning: "" });

  saveSeed({ ...SEED, tokens: { new: { login: "alice", scopes: [] } } });
  const warned = {
    hasNewToken: false,
    warning: expect.stringMatching(/seed has changed.*delete state.json/),
  };
  expect(await visit((server) => server.issue())).toEqual(warned);
  expect(await visit((server) => server.control.reset())).toEqual(warned);
  expect(await visit()).toEqual({ hasNewToken: true, warning: "" });
});

test("the banner's curl works with the state that was loaded", async () => {
  const { start } = project();
  const tryBanner = async (flags) => {
    const server = await start(flags);
    const curl = await until(() => /Try: +(.*)\n/.exec(server.output.stdout)?.[1]);
    const headers = /-H "(.*?): (.*?)"/.exec(curl)?.slice(1);
    const url = new URL(curl.split(" ").at(-1));
    const { status } = await fetch(url, { headers: headers && [headers] });
    await server.stop();
    return `${status} ${url.pathname}`;
  };
  expect(await tryBanner(["--snapshot", "default.json"])).toBe("200 /api/v2/admin/users/getCurrent");
  expect(await tryBanner(["--snapshot", "default.json"])).toBe("200 /api/v2/admin/users/getCurrent");
  expect(await tryBanner(FLAGS)).toBe("200 /_emulator/health");
  expect(await tryBanner(["--snapshot", "state.json"])).toBe("200 /_emulator/health");
});
