import type { Call } from "../http/call.ts";
import { emptyResponse } from "../http/replies.ts";
import { own } from "../text/json.ts";
import { authenticateClient, requireGrantType } from "./client-auth.ts";
import { OAuthError, oauthErrorResponse, rejectWith, replyTo } from "./errors.ts";
import { issueTokens } from "./issue.ts";
import { type Params, readParams } from "./params.ts";
import type { Grant, OAuthProfile } from "./profile.ts";
import { revokeGrant, tokens } from "./tokens.ts";

export const NO_STORE = { headers: { "Cache-Control": "no-store" } };

/** Runs an endpoint that takes a form and fails with a JSON OAuth error in the dialect's words. */
export async function formEndpoint(
  call: Call,
  profile: OAuthProfile,
  answer: (params: Params) => Response | Promise<Response>,
): Promise<Response> {
  try {
    return await answer(await readParams(call, profile));
  } catch (error) {
    rejectWith(error, (failure) => oauthErrorResponse(call, replyTo(profile, failure)));
  }
}

export function tokenEndpoint(call: Call, profile: OAuthProfile): Promise<Response> {
  return formEndpoint(call, profile, async (params) => {
    const grantType = params.require("grant_type");
    const grant = findGrant(profile, grantType);
    const client = authenticateClient(call, profile, params);
    requireGrantType(client, grantType);

    const authorization = grant({ call, profile, client, params });
    return Response.json(await issueTokens(call, profile, authorization), NO_STORE);
  });
}

function findGrant({ grants }: OAuthProfile, grantType: string): Grant {
  const grant = own(grants, grantType);
  if (grant) return grant;
  const description = `The grant type ${grantType} is not emulated. Use ${Object.keys(grants).join(", ")}.`;
  throw new OAuthError("unsupported_grant_type", description, { value: grantType });
}

/** RFC 7009: 200 even for an unknown token. A refresh token takes its whole grant with it. */
export function revocationEndpoint(call: Call, profile: OAuthProfile): Promise<Response> {
  return formEndpoint(call, profile, (params) => {
    const client = authenticateClient(call, profile, params);
    const table = call.store.table(tokens);
    const token = table.get(params.require("token"));

    if (token?.client_id !== client.client_id)
      call.failure = "Nothing was revoked: the client holds no such token.";
    else if (token.kind === "refresh") revokeGrant(call.store, token);
    else table.delete(token.value);
    return emptyResponse(200);
  });
}
