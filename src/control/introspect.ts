import { type Static, Type } from "@sinclair/typebox";
import type { Dialect } from "../engine/dialect.ts";
import type { Engine } from "../engine/engine.ts";
import type { ClientUsage } from "../engine/usage.ts";
import { readForm } from "../http/body.ts";
import { Call } from "../http/call.ts";
import { Problem } from "../http/errors.ts";
import { LIMITS } from "../limits.ts";
import { findClient, scopeNamesOf } from "../oauth/applications.ts";
import { type Bearer, checkBearer, type DeadBearer } from "../oauth/bearer.ts";
import { OAuthError } from "../oauth/errors.ts";
import { Params, parseRequestedScopes } from "../oauth/params.ts";
import { findToken, type Token, tokens } from "../oauth/tokens.ts";
import { allow, type Decision, refuse } from "../scopes/decision.ts";
import { type Covers, describeShortfall, matchScopes, type Scopes } from "../scopes/scope-list.ts";
import { redact } from "../text/redact.ts";
import { type ControlCall, type ControlRouter, refuseForeignOrigin } from "./gate.ts";

export const IntrospectionSchema = Type.Object({
  active: Type.Boolean(),
  scope: Type.Optional(Type.String()),
  client_id: Type.Optional(Type.String()),
  username: Type.Optional(Type.String()),
  sub: Type.Optional(Type.String()),
  token_type: Type.Optional(Type.String({ description: "`Bearer`, or `refresh_token`." })),
  iat: Type.Optional(Type.Integer()),
  exp: Type.Optional(Type.Integer()),
  dialect: Type.Optional(Type.String()),
  allowed: Type.Optional(Type.Boolean({ description: "Only with `required_scope`." })),
  missing: Type.Optional(
    Type.Array(Type.String(), { description: "Required scopes that the token lacks, in learn mode too." }),
  ),
  reason: Type.Optional(Type.String({ description: "Why it is not allowed, and the fix." })),
});
export type Introspection = Static<typeof IntrospectionSchema>;

/** The route of a check whose caller does not name one. */
const UNNAMED_ROUTE = "/_emulator/introspect";
const LONGEST_ROUTE = 200;
const METHOD = /^[A-Z-]{1,16}$/;

/** Callers name their own paths, so past this many under one scope the report counts them together. */
const MOST_CALLS_PER_SCOPE = 1000;
const OTHER_PATHS = "(other paths)";

export function addIntrospectionRoute(router: ControlRouter): void {
  router.post("/_emulator/introspect", ({ call }) => introspect(call), {
    public: true,
    response: IntrospectionSchema,
    detail: {
      summary: "Read any dialect's token (RFC 7662)",
      description:
        "A form with `token`. With `required_scope`, the reply adds `allowed` and the check joins the journal " +
        "and the report, under the optional `method` and `path` of the call that is being checked. " +
        "An empty `required_scope` allows any live access token.",
    },
  });
}

async function introspect(call: ControlCall): Promise<Introspection> {
  refuseForeignOrigin(call);
  try {
    const form = await readForm(call, LIMITS.oauthFormBytes);
    const params = new Params(form);
    const value = params.require("token");
    // `params` takes an empty value for an omitted one, and an empty list of scopes is still a check.
    return form.has("required_scope") ? checkScopes(call, params, value) : describeToken(call.runtime, value);
  } catch (error) {
    throw error instanceof OAuthError ? new Problem("bad_request", error.message) : error;
  }
}

/** An unknown token that names no dialect goes, as an unknown path does, to the last. */
function dialectOf(engine: Engine, value: string): Dialect {
  const name = engine.store.table(tokens).get(value)?.dialect;
  const { dialects } = engine.blueprint;
  const issuer = dialects.find((dialect) => (name ? dialect.name === name : value.startsWith(dialect.name)));
  return issuer ?? (dialects.at(-1) as Dialect);
}

/** Any platform's token will do here, so the fix for an unknown one reads "Get a new access token." */
function readBearer(engine: Engine, dialect: Dialect, value: string): Bearer | DeadBearer {
  return checkBearer(engine, { ...dialect.oauth, platform: "access" }, value);
}

function describeToken(engine: Engine, value: string): Introspection {
  const dialect = dialectOf(engine, value);
  const bearer = readBearer(engine, dialect, value);
  if ("token" in bearer) return describeBearer(engine, dialect, bearer);

  const refresh = findToken(engine, dialect.name, "refresh", value);
  if (typeof refresh === "string" || refresh.rotated_at !== undefined) return { active: false };
  const user = dialect.oauth.subjectById(engine.store, refresh.user_id);
  const client = findClient(engine.store, dialect.name, refresh.client_id ?? "");
  return user && client
    ? { ...describeClaims(refresh, user.username), token_type: "refresh_token" }
    : { active: false };
}

function describeBearer(engine: Engine, dialect: Dialect, bearer: Bearer): Introspection {
  const scope = scopesOf(engine, dialect, bearer).join(" ");
  return { ...describeClaims(bearer.token, bearer.user.username), scope, token_type: "Bearer" };
}

function describeClaims(token: Token, username: string): Introspection {
  return {
    active: true,
    scope: token.scopes.join(" "),
    client_id: token.client_id,
    username,
    sub: token.user_id,
    iat: Math.floor(token.issued_at / 1000),
    exp: token.expires_at && Math.floor(token.expires_at / 1000),
    dialect: token.dialect,
  };
}

function scopesOf(engine: Engine, dialect: Dialect, bearer: Bearer): Scopes {
  return dialect.scopesOf?.(engine.store, bearer) ?? bearer.token.scopes;
}

/** Judges a call to the user's own API, and records it as if it had come here. */
function checkScopes(control: ControlCall, params: Params, value: string): Introspection {
  const engine = control.runtime;
  const dialect = dialectOf(engine, value);
  const required = parseRequestedScopes(params.get("required_scope"));
  const call = readCheckedCall(control, params, dialect);
  call.need = { credential: "token", scopes: required };

  const bearer = readBearer(engine, dialect, value);
  if (!("token" in bearer)) {
    call.record(bearer.refusal);
    engine.observe(dialect, call, 401);
    return { active: false, allowed: false, reason: call.reason };
  }
  const clientId = bearer.client?.client_id ?? dialect.nameHolder?.(bearer);
  const scopes = scopesOf(engine, dialect, bearer);
  call.caller = { clientId, username: bearer.user.username, scopes };
  const covers: Covers = (held, needed) => dialect.covers(held, needed, engine.store);
  const refusal = call.record(decide(covers, bearer, scopes, required));
  if (overflowsReport(engine.usage.clients.get(clientId ?? ""), call)) call.route = OTHER_PATHS;
  engine.observe(dialect, call, refusal ? 403 : 200);

  const verdict = { allowed: !refusal, missing: [...call.missingScopes], reason: call.reason };
  return { ...describeBearer(engine, dialect, bearer), ...verdict };
}

function readCheckedCall({ runtime, request }: ControlCall, params: Params, dialect: Dialect): Call {
  const method = (params.get("method") ?? "POST").toUpperCase();
  if (!METHOD.test(method)) throw new Problem("bad_request", "The parameter method must be an HTTP method.");
  const path = redact((params.get("path") ?? UNNAMED_ROUTE).replace(/[?#].*/s, "")).slice(0, LONGEST_ROUTE);
  const call = new Call(runtime, request, path, dialect);
  call.method = method;
  call.route = path;
  return call;
}

function overflowsReport(usage: ClientUsage | undefined, call: Call): boolean {
  const tallies = [
    ...call.usedScopes.map((scope) => usage?.used.get(scope)),
    ...call.missingScopes.map((scope) => usage?.lacked.get(scope)),
  ];
  const name = `${call.method} ${call.route}`;
  return tallies.some((calls) => calls && calls.size >= MOST_CALLS_PER_SCOPE && !calls.has(name));
}

function decide(covers: Covers, { client }: Bearer, held: Scopes, required: Scopes): Decision {
  const { used, missing } = matchScopes(held, required, covers);
  if (missing.length === 0) return allow(used);

  const allowed = client ? scopeNamesOf(client) : [];
  const isClientsFault =
    client && !client.any_scope && matchScopes(allowed, missing, covers).missing.length > 0;
  const fix = isClientsFault
    ? "The client does not allow it: add it to its scopes, then request it."
    : "Request it.";
  return refuse(isClientsFault ? "client" : "token", {
    missing,
    used,
    reason: describeShortfall(missing, held),
    fix,
  });
}
