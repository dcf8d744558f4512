import { statSync } from "node:fs";
import { parseSeed } from "../../seed/read.ts";
import { isJsonObject } from "../../text/json.ts";
import { defineCommand, UsageError } from "../command.ts";
import { loadFromFlags, seedFlags } from "../seed-flags.ts";

/** A seed has none of these at its top. */
const KICKSTART_KEYS = ["apiKeys", "requests", "variables"];

export const command = defineCommand({
  operands: ["[FILE]"],
  flags: seedFlags,

  async run(flags, [file]) {
    const sources = { ...flags };
    if (file !== undefined) sources[(await isKickstart(file)) ? "kickstart" : "seed"] = file;
    const files = [sources.seed, sources.kickstart].filter((name) => name !== undefined);
    if (files.length === 0) throw new UsageError("Missing FILE.");

    const { warnings } = await loadFromFlags(sources);
    const caveat =
      warnings.length === 0 ? "" : `, with ${warnings.length} warning${warnings.length === 1 ? "" : "s"}`;
    console.log(`${files.join(" and ")} ${files.length === 1 ? "is" : "are"} valid${caveat}.`);
    return undefined;
  },
});

async function isKickstart(file: string): Promise<boolean> {
  try {
    // A pipe can be read only once.
    const value = statSync(file).isFile() && (await parseSeed({ file })).value;
    return isJsonObject(value) && KICKSTART_KEYS.some((key) => Object.hasOwn(value, key));
  } catch {
    // Loading it as a seed then says what is wrong with it.
    return false;
  }
}
