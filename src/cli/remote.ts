import { type Control, connect } from "../client/connect.ts";
import type { Values } from "./command.ts";
import { parseBaseUrl, parsePort } from "./values.ts";

export const DEFAULT_PORT = 4000;
const TIMEOUT_MS = 10_000;

/** The flags of every command that talks to a running emulator. */
export const remoteFlags = {
  url: { value: "URL", help: `The running emulator (default: http://localhost:${DEFAULT_PORT})` },
  port: { value: "N", help: "Its port on localhost, in place of --url" },
  "control-token": { value: "TOKEN", help: "Its control token, if it has one" },
} as const;

export function urlOf({ url, port }: Values<typeof remoteFlags>): string {
  if (url !== undefined) return parseBaseUrl("url", url);
  return `http://localhost:${port === undefined ? DEFAULT_PORT : parsePort(port)}`;
}

export function connectTo(flags: Values<typeof remoteFlags>): Control {
  return connect(urlOf(flags), {
    controlToken: flags["control-token"],
    fetch: (url, init) => fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) }),
  });
}
