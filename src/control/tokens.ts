import { type Static, Type } from "@sinclair/typebox";
import { Problem } from "../http/errors.ts";
import { applications } from "../oauth/applications.ts";
import { oauthErrorResponse, rejectWith } from "../oauth/errors.ts";
import { issueTokens, type TokenReply, TokenReplySchema } from "../oauth/issue.ts";
import { parseRequestedScopes } from "../oauth/params.ts";
import { settleScopes } from "../oauth/scope-grant.ts";
import { requireSubject } from "../oauth/subjects.ts";
import { Seconds } from "../seed/fields.ts";
import { didYouMean } from "../text/nearest.ts";
import type { ControlCall, ControlRouter } from "./gate.ts";

const TokenRequestSchema = Type.Object(
  {
    client_id: Type.Optional(Type.String()),
    widget: Type.Optional(Type.String({ description: "A Community widget's id, in place of `client_id`." })),
    username: Type.Optional(Type.String({ description: "Omitted: a Foundry client's service user." })),
    scopes: Type.Optional(
      Type.Union([Type.Array(Type.String()), Type.String()], {
        description: "Omitted: the client's default.",
      }),
    ),
    expires_in: Type.Optional(Seconds),
  },
  { additionalProperties: false },
);
export type TokenRequest = Static<typeof TokenRequestSchema>;

export function addTokenRoute(router: ControlRouter): void {
  router.post("/_emulator/tokens", ({ call, body }) => mintToken(call, body), {
    operator: true,
    body: TokenRequestSchema,
    response: TokenReplySchema,
    detail: { summary: "Mint a token, under the client's own scope rules" },
  });
}

async function mintToken(call: ControlCall, request: TokenRequest): Promise<TokenReply> {
  try {
    return request.widget === undefined ? await mintForClient(call, request) : mintForWidget(call, request);
  } catch (error) {
    rejectWith(error, (failure) => {
      const { status, body } = failure.standardReply;
      return oauthErrorResponse(call, { status: status === 401 ? 400 : status, body });
    });
  }
}

/** It skips the client's secret and the user's consent, and no scope rule. */
async function mintForClient(call: ControlCall, request: TokenRequest): Promise<TokenReply> {
  const { client_id, username, scopes = [], expires_in } = request;
  if (client_id === undefined) throw new Problem("invalid_body", "Name a client_id, or a widget.");
  const table = call.store.table(applications);
  const client = table.get(client_id);
  if (!client?.active) {
    const known = table.all().flatMap((row) => (row.active ? [row.client_id] : []));
    throw new Problem(
      "invalid_body",
      `There is no active client "${client_id}".${didYouMean(client_id, known)}`,
    );
  }

  const dialect = call.runtime.dialect(client.dialect);
  const profile = dialect.oauth;
  const requested = parseRequestedScopes([scopes].flat().join(" "), profile.scopeSeparator);
  call.caller = { clientId: client_id, username, scopes: [] };
  try {
    return await issueTokens(call, profile, {
      client,
      scopes: settleScopes(call, profile.grantScopes(call.store, client, requested)),
      subject: requireSubject(call, profile, client, username),
      grantType: username === undefined ? "client_credentials" : "authorization_code",
      accessSeconds: expires_in,
    });
  } finally {
    // Minting is no traffic of the client's, but a scope that it was denied belongs in the report.
    if (call.missingScopes.length > 0) call.runtime.observe(dialect, call, call.refusal ? 400 : 200);
  }
}

function mintForWidget(
  call: ControlCall,
  { widget = "", username, expires_in, ...rest }: TokenRequest,
): TokenReply {
  if (rest.client_id !== undefined || rest.scopes !== undefined) {
    throw new Problem(
      "invalid_body",
      "A widget's token takes no client_id or scopes: the seed grants its scopes.",
    );
  }
  if (username === undefined)
    throw new Problem("invalid_body", "The field username is required with widget.");
  const dialect = call.runtime.blueprint.dialects.find((candidate) => candidate.mintWidgetToken);
  if (!dialect?.mintWidgetToken) throw new Problem("invalid_body", "No dialect has widgets.");
  return dialect.mintWidgetToken(call, { widget, username, expires_in });
}
