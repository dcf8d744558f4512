import type { Need } from "./call.ts";

const CREDENTIALS: Record<Need["credential"], string> = {
  none: "no credential",
  token: "any valid credential",
  "api-key": "an API key",
  "control-token": "a local caller, or the control token",
};

/** A route's declaration in words. `quote` marks up each scope. */
export function describeNeed(
  { credential, scopes, note }: Need,
  quote = (scope: string): string => scope,
): string {
  const what = scopes.length > 0 ? scopes.map(quote).join(" and ") : CREDENTIALS[credential];
  return note ? `${what} (${note})` : what;
}
