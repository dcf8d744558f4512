import type { Call } from "../http/call.ts";
import { type Refusal, refuse } from "../scopes/decision.ts";
import { describeScopes, type Scopes } from "../scopes/scope-list.ts";
import { OAuthError } from "./errors.ts";
import { type Params, parseRequestedScopes } from "./params.ts";
import type { OAuthProfile, ScopeVerdict } from "./profile.ts";

const INVALID_SCOPE = "The requested scope is invalid, unknown, or malformed.";

export function requestedScopes(profile: OAuthProfile, params: Params): Scopes {
  return parseRequestedScopes(params.get("scope"), profile.scopeSeparator);
}

export function refuseOutsideAllowList(missing: Scopes, allowed: Scopes): Refusal {
  return refuse("client", {
    missing,
    reason: `the request has ${describeScopes(missing)}; the client allows ${describeScopes(allowed)}.`,
    fix: "Add it to allowed_scopes, or stop requesting it.",
  });
}

/** Records the policy's verdict and returns the scopes to issue, or throws `invalid_scope`. */
export function settleScopes(call: Call, { scopes, refusal }: ScopeVerdict): Scopes {
  const why = refusal && call.record(refusal);
  if (why) throw new OAuthError("invalid_scope", INVALID_SCOPE, { why });
  return scopes;
}
