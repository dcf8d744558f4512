import type { Engine } from "../engine/engine.ts";
import { tokens } from "../oauth/tokens.ts";

export interface BannerFacts {
  url: string;
  usesDefaultSeed: boolean;
  /** Set if the control token was made up here, and so is known to no one yet. */
  generatedControlToken: string | undefined;
  snapshotFile: string | undefined;
}

const DEMO_TOKEN = "demo-admin-token";

/** The first line holds the URL. */
export function renderBanner(engine: Engine, facts: BannerFacts): string {
  const { url, generatedControlToken, snapshotFile } = facts;
  const lines = [
    `scopelab is listening on ${url}`,
    `  Console: ${url}/_emulator/`,
    `  Routes:  ${url}/swagger`,
    `  Try:     ${suggestCurl(engine, facts)}`,
    snapshotFile && `  State:   ${snapshotFile}`,
    generatedControlToken && `  Control token: ${generatedControlToken}`,
    engine.learn &&
      "  Learn mode is on: a call that lacks only a scope goes through, and is reported as missing it.",
  ];
  return lines.filter(Boolean).join("\n");
}

/** It names only the embedded seed's token, since a user's are secrets, and only if a snapshot has kept it. */
function suggestCurl(engine: Engine, { url, usesDefaultSeed }: BannerFacts): string {
  // A development certificate is seldom one that curl trusts, or made out to this host.
  const curl = url.startsWith("https:") ? "curl --insecure" : "curl";
  const hasDemoToken = usesDefaultSeed && engine.grewFromSeed && engine.store.table(tokens).get(DEMO_TOKEN);
  return hasDemoToken
    ? `${curl} -H "Authorization: Bearer ${DEMO_TOKEN}" ${url}/api/v2/admin/users/getCurrent`
    : `${curl} ${url}/_emulator/health`;
}
