import type { Command } from "./command.ts";

interface Entry {
  summary: string;
  /** Each command loads only what it needs. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: ReadonlyMap<string, Entry> = new Map<string, Entry>([
  ["start", { summary: "Serve the emulator (the default)", load: () => import("./commands/start.ts") }],
  ["init", { summary: "Write a commented seed file", load: () => import("./commands/init.ts") }],
  ["validate", { summary: "Check a seed file", load: () => import("./commands/validate.ts") }],
  [
    "schema",
    { summary: "Print the seed's JSON Schema, for editors", load: () => import("./commands/schema.ts") },
  ],
  [
    "health",
    { summary: "Check that a running emulator answers", load: () => import("./commands/health.ts") },
  ],
]);
