import { type Static, Type } from "@sinclair/typebox";
import type { Dialect } from "../engine/dialect.ts";
import type { Engine } from "../engine/engine.ts";
import { Call } from "../http/call.ts";
import { Problem } from "../http/errors.ts";
import { type Bearer, checkBearer } from "../oauth/bearer.ts";
import { OAuthError } from "../oauth/errors.ts";
import { type Params, parseRequestedScopes, readParams } from "../oauth/params.ts";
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
  missing: Type.Optional(Type.Array(Type.String())),
  reason: Type.Optional(Type.String()),
});
export type Introspection = Static<typeof IntrospectionSchema>;

/** The route of a check whose caller does not name one. */
const UNNAMED_ROUTE = "/_emulator/introspect";
const LONGEST_ROUTE = 200;

export function addIntrospectionRoute(router: ControlRouter): void {
  router.post("/_emulator/introspect", ({ call }) => introspect(call), {
    public: true,
    response: IntrospectionSchema,
    detail: {
      summary: "Read any dialect's token (RFC 7662)",
      description:
        "A form with `token`. With `required_scope`, the reply adds `allowed` and the check joins the journal " +
        "and the report, under the optional `method` and `path` of the call that is being checked.",
    },
  });
}

async function introspect(call: ControlCall): Promise<Introspection> {
  refuseForeignOrigin(call);
  try {
    const params = await readParams(call);
    const required = parseRequestedScopes(params.get("required_scope"));
    const value = params.require("token");
    return required.length > 0
      ? checkScopes(call, params, value, required)
      : describeToken(call.runtime, value);
  } catch (error) {
    throw error instanceof OAuthError ? new Problem("bad_request", error.message) : error;
  }
}

function dialectOf(engine: Engine, value: string): Dialect {
  const name = engine.store.table(tokens).get(value)?.dialect;
  const { dialects } = engine.blueprint;
  const issuer = dialects.find((dialect) => (name ? dialect.name === name : value.startsWith(dialect.name)));
  return issuer ?? (dialects[0] as Dialect);
}

function describeToken(engine: Engine, value: string): Introspection {
  const dialect = dialectOf(engine, value);
  const bearer = checkBearer(engine, dialect.oauth, value);
  if ("token" in bearer) return describeBearer(engine, dialect, bearer);

  const refresh = findToken(engine, dialect.name, "refresh", value);
  if (typeof refresh === "string" || refresh.rotated_at !== undefined) return { active: false };
  const user = dialect.oauth.subjectById(engine.store, refresh.user_id);
  return user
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
function checkScopes(control: ControlCall, params: Params, value: string, required: Scopes): Introspection {
  const engine = control.runtime;
  const dialect = dialectOf(engine, value);
  const path = redact((params.get("path") ?? UNNAMED_ROUTE).replace(/[?#].*/s, "")).slice(0, LONGEST_ROUTE);
  const call = new Call(engine, control.request, path, dialect);
  call.method = (params.get("method") ?? "POST").slice(0, 16).toUpperCase();
  call.route = path;
  call.need = { credential: "token", scopes: required };

  const bearer = checkBearer(engine, dialect.oauth, value);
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
  engine.observe(dialect, call, refusal ? 403 : 200);

  const verdict = { allowed: !refusal, missing: [...call.missingScopes], reason: call.reason };
  return { ...describeBearer(engine, dialect, bearer), ...verdict };
}

function decide(covers: Covers, { client }: Bearer, held: Scopes, required: Scopes): Decision {
  const { used, missing } = matchScopes(held, required, covers);
  if (missing.length === 0) return allow(used);

  const allowed = client?.scopes.map((scope) => scope.name) ?? [];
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
