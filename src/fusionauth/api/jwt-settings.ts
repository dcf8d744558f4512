import type { Store } from "../../state/store.ts";
import { fieldError } from "../errors.ts";
import { isKeyId } from "../keys.ts";
import type { JwtSettings } from "../settings.ts";

export function requireKnownKeys(
  store: Store,
  owner: "application" | "tenant",
  settings: JwtSettings = {},
): void {
  for (const field of ["accessTokenKeyId", "idTokenKeyId"] as const) {
    const id = settings[field]?.toLowerCase();
    if (id === undefined || isKeyId(store, id)) continue;
    const message = `There is no key [${id}]. Make it first, with POST /api/key/generate/${id}.`;
    throw fieldError("invalid", `${owner}.jwtConfiguration.${field}`, message);
  }
}
