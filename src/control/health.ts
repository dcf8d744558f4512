import { type Static, Type } from "@sinclair/typebox";
import type { Call, Runtime } from "../http/call.ts";
import { VERSION } from "../version.ts";

export const HEALTH_PATH = "/_emulator/health";

export const HealthSchema = Type.Object({
  status: Type.Literal("ok"),
  version: Type.String(),
  learn: Type.Boolean(),
});
export type Health = Static<typeof HealthSchema>;

export function healthOf({ learn }: Runtime): Health {
  return { status: "ok", version: VERSION, learn };
}

/** Most runs wait on a probe and never call the control API again, so a probe does not load its routes. */
export function answerProbe({ method, path, runtime }: Call): Response | undefined {
  return method === "GET" && path === HEALTH_PATH ? Response.json(healthOf(runtime)) : undefined;
}
