import { defineCommand, UsageError } from "../command.ts";
import { loadFromFlags, seedFlags } from "../seed-flags.ts";

export const command = defineCommand({
  operands: ["[FILE]"],
  flags: seedFlags,

  async run(flags, [seed = flags.seed]) {
    if (seed === undefined) throw new UsageError("Missing FILE.");
    const { warnings } = await loadFromFlags({ ...flags, seed });
    const caveat =
      warnings.length === 0 ? "" : `, with ${warnings.length} warning${warnings.length === 1 ? "" : "s"}`;
    console.log(`${seed} is valid${caveat}.`);
    return undefined;
  },
});
