import type { Static, TSchema } from "@sinclair/typebox";
import { applications } from "../oauth/applications.ts";
import { tokens } from "../oauth/tokens.ts";
import { conform } from "../seed/conform.ts";
import type { ParsedSeed } from "../seed/document.ts";
import { Issues, type SeedIssue } from "../seed/issues.ts";
import { clockOffset } from "../state/clock.ts";
import { type Contents, Store } from "../state/store.ts";
import type { TableDefinition } from "../state/table.ts";
import { isJsonObject } from "../text/json.ts";
import type { Dialect } from "./dialect.ts";

/** A seed that passed every check, as the rows that an emulator starts from and resets to. */
export interface Seeded<Seed = unknown> {
  readonly seed: Seed;
  readonly contents: Contents;
  readonly warnings: readonly SeedIssue[];
  /** The files that its Kickstart file includes. */
  readonly includedFiles?: readonly string[];
  /** The same on every start, until the seed or its Kickstart file changes. */
  readonly fingerprint: string;
}

export function fingerprintOf(...parts: unknown[]): string {
  return Bun.SHA256.hash(JSON.stringify(parts), "hex");
}

export function tablesOf(dialects: readonly Dialect[]): TableDefinition[] {
  return [clockOffset, applications, tokens, ...dialects.flatMap((dialect) => dialect.tables)];
}

/** Checks a parsed seed and turns it into rows, or throws a SeedError that lists all that is wrong. */
export function seedRows<Schema extends TSchema>(
  schema: Schema,
  dialects: readonly Dialect<Static<Schema>>[],
  parsed: ParsedSeed,
): Seeded<Static<Schema>> {
  const issues = new Issues(parsed.source, parsed.issues);
  const seed = conform(schema, parsed.value, issues);

  const sections = isJsonObject(parsed.value) ? Object.keys(parsed.value) : [];
  const hasUnservedSections = sections.some((key) => schema.unservedKeys?.includes(key));
  const store = new Store(tablesOf(dialects));
  const context = { store, issues, now: Date.now(), hasUnservedSections };
  for (const dialect of dialects) dialect.loadSeed(seed, context);

  return {
    seed,
    warnings: issues.settle(),
    contents: store.contents(),
    // Only snapshots read it, so most starts never pay for it.
    get fingerprint() {
      return fingerprintOf(seed);
    },
  };
}
