import { writeFileSync } from "node:fs";
import defaultSeedText from "../../../seeds/default.yaml" with { type: "text" };
import { defineCommand, RunError } from "../command.ts";

export const command = defineCommand({
  operands: ["[FILE]"],
  flags: {},

  async run(_flags, [file = "scopelab.yaml"]) {
    try {
      writeFileSync(file, defaultSeedText as string, { flag: "wx" });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new RunError(code === "EEXIST" ? `${file} already exists, and was left as it is.` : message);
    }
    console.log(`Wrote ${file}. Edit it, then run: scopelab --seed ${file}`);
    return undefined;
  },
});
