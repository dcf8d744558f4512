import { connect } from "node:net";
import { join } from "node:path";
import { freePort } from "../release/free-port.ts";

const START_LIMIT_MS = 20_000;
const running = new Set();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

export const CURRENT_USER = "/api/v2/admin/users/getCurrent";
const DISCOVERY = { path: "/.well-known/openid-configuration" };

const peerFile = (name) => join(import.meta.dir, "peers", name);
const underNode = (name) => ({ command: (port) => ["node", peerFile(name), port], first: DISCOVERY });

export const OIDC_PROVIDER = underNode("oidc-provider.mjs");
export const MOCK_SERVER = underNode("oauth2-mock-server.mjs");

export function bareBun(reply = {}) {
  return {
    command: (port) => [process.execPath, peerFile("bare-bun.ts"), port],
    env: { REPLY: JSON.stringify(reply) },
    first: { path: "/" },
  };
}

export function scopelab(binary, ...args) {
  return {
    command: (port) => [binary, "--port", port, "--log", "off", ...args],
    first: { path: "/_emulator/health" },
  };
}

/** The same server, with a guarded call as its first. That call loads Elysia and the dialect's routes. */
export function guardedFirst(definition) {
  return {
    ...definition,
    first: { path: CURRENT_USER, headers: { Authorization: "Bearer demo-admin-token" } },
  };
}

/** Starts a server and waits for its first answer. `startMs` runs from before the spawn to that answer's end. */
export async function start({ command, env, first }) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const began = performance.now();
  const child = Bun.spawn(command(String(port)), {
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "ignore", "ignore"],
  });
  running.add(child);

  while (!(await accepts(port))) {
    if (child.exitCode !== null || performance.now() - began > START_LIMIT_MS)
      throw new Error(`${command(String(port)).join(" ")} did not start.`);
    Bun.sleepSync(1);
  }
  const reply = await ask(url, first);
  return {
    url,
    reply,
    startMs: performance.now() - began,
    residentMiB: () => residentMiB(child.pid),
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.exited;
      running.delete(child);
    },
  };
}

/** One call, whose reply must be 2xx. */
export async function ask(url, { path, body, headers }) {
  const response = await fetch(url + path, {
    method: body ? "POST" : "GET",
    body,
    headers,
    redirect: "manual",
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${path} answered ${response.status}, which voids the figure: ${text}`);
  return JSON.parse(text);
}

function accepts(port) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1");
    socket.once("error", () => resolve(false));
    socket.once("connect", () => resolve(socket.destroy()));
  });
}

async function residentMiB(pid) {
  return Number(await Bun.$`ps -o rss= -p ${pid}`.text()) / 1024;
}
