import { isJsonObject, type JsonObject } from "../text/json.ts";

const JWT = /^eyJ[\w-]+\.([\w-]+)\.[\w-]+$/;

/** What a JWT says, unverified. Only a value that is in the table of tokens is known to be scopelab's. */
export function readClaims(value: string): JsonObject | undefined {
  const payload = JWT.exec(value)?.[1];
  if (!payload) return undefined;
  try {
    const claims: unknown = JSON.parse(Buffer.from(payload, "base64url").toString());
    return isJsonObject(claims) ? claims : undefined;
  } catch {
    return undefined;
  }
}
