import type { Engine } from "../engine/engine.ts";

export interface BannerFacts {
  url: string;
  usesDefaultSeed: boolean;
  /** Set if the control token was made up here, and so is known to no one yet. */
  generatedControlToken: string | undefined;
}

/** The first line holds the URL. The curl names only the embedded seed's token: a user's are secrets. */
export function renderBanner(
  { learn }: Engine,
  { url, usesDefaultSeed, generatedControlToken }: BannerFacts,
): string {
  const curl = usesDefaultSeed
    ? `curl -H "Authorization: Bearer demo-admin-token" ${url}/api/v2/admin/users/getCurrent`
    : `curl ${url}/_emulator/health`;
  const lines = [
    `scopelab is listening on ${url}`,
    `  Console: ${url}/_emulator/`,
    `  Routes:  ${url}/swagger`,
    `  Try:     ${curl}`,
    generatedControlToken && `  Control token: ${generatedControlToken}`,
    learn &&
      "  Learn mode is on: a call that lacks only a scope goes through, and is reported as missing it.",
  ];
  return lines.filter(Boolean).join("\n");
}
