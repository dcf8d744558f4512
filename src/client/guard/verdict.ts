import type { Introspection } from "../../control/token-facts.ts";

/** Who is calling, as the token says. */
export interface Access {
  /** Absent on a token that no OAuth client holds, such as one fixed in the seed. */
  readonly client_id: string | undefined;
  readonly username: string;
  /** The user's id. */
  readonly sub: string;
  readonly dialect: string;
  readonly scopes: readonly string[];
  /** The required scopes that the token lacks. Empty unless learn mode let the call through. */
  readonly waived: readonly string[];
}

/** A refusal's `response` is ready to send: 401, 403 or 503. */
export type Verdict =
  | { readonly allowed: true; readonly access: Access }
  | { readonly allowed: false; readonly response: Response };

/** Clients refuse very long headers. The body keeps the whole reason. */
const LONGEST_HEADER = 2000;

/** Only a complete and consistent reply is believed, so that another server at the URL opens nothing. */
export function readVerdict(reply: Introspection | undefined, required: readonly string[]): Verdict {
  const { active, allowed, reason } = reply ?? {};
  if (allowed === false && typeof reason === "string") {
    return active ? insufficientScope(required, reason) : invalidToken(reason);
  }
  const access = reply && active === true && allowed === true ? readAccess(reply) : undefined;
  return access ? { allowed: true, access } : unavailable("The reply is not scopelab's verdict on a token.");
}

function readAccess(reply: Introspection): Access | undefined {
  const { token_type, client_id, username, sub, dialect, scope, missing } = reply;
  if (token_type !== "Bearer" || !username || !sub || !dialect) return undefined;
  if (typeof scope !== "string" || !Array.isArray(missing)) return undefined;
  return { client_id, username, sub, dialect, scopes: scope.split(" ").filter(Boolean), waived: missing };
}

/** RFC 6750 §3.1: the challenge to a request without a token names no error. */
export function noToken(): Verdict {
  const reason = "credential: The request has no bearer token. Send Authorization: Bearer <token>.";
  return refusal(401, "unauthorized", reason, 'Bearer realm="scopelab"');
}

function invalidToken(reason: string): Verdict {
  return refusal(401, "invalid_token", reason, 'Bearer realm="scopelab", error="invalid_token"');
}

function insufficientScope(required: readonly string[], reason: string): Verdict {
  const challenge = `Bearer realm="scopelab", error="insufficient_scope", scope="${required.join(" ")}"`;
  return refusal(403, "insufficient_scope", reason, challenge);
}

export function unavailable(why: string): Verdict {
  return refusal(503, "temporarily_unavailable", `The token could not be checked. ${why}`);
}

function refusal(status: number, error: string, reason: string, challenge?: string): Verdict {
  const headers = {
    "X-Scopelab-Reason": reason.slice(0, LONGEST_HEADER).replace(/[^\x20-\x7e]/g, "?"),
    ...(challenge && { "WWW-Authenticate": challenge }),
  };
  const response = Response.json({ error, error_description: reason }, { status, headers });
  return { allowed: false, response };
}
