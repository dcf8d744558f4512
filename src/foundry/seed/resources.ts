import type { SeedContext } from "../../seed/context.ts";
import type { Path } from "../../seed/issues.ts";
import { NOUNS, ontologies } from "../ontology/tables.ts";
import { ONTOLOGY_KINDS, type Resources } from "../tables.ts";
import type { FoundrySeed } from "./schema.ts";

export function withEveryKind({
  object_types = [],
  interfaces = [],
  actions = [],
  queries = [],
}: Partial<Resources> = {}): Resources {
  return { object_types, interfaces, actions, queries };
}

/** Each name in an application's resources or a user's permissions must be in some ontology. */
export function checkResourceNames(
  { applications = [], users = [] }: NonNullable<FoundrySeed["foundry"]>,
  { store, issues }: SeedContext,
): void {
  const lists: [Path, Partial<Resources> | undefined][] = [];
  for (const [position, { resources }] of applications.entries())
    lists.push([["foundry", "applications", position, "resources"], resources]);
  for (const [position, { permissions }] of users.entries())
    lists.push([["foundry", "users", position, "permissions"], permissions]);

  const all = store.table(ontologies).all();
  for (const kind of ONTOLOGY_KINDS) {
    const known = new Set(all.flatMap((ontology) => Object.keys(ontology[kind])));
    for (const [path, resources] of lists) {
      for (const [position, name] of (resources?.[kind] ?? []).entries()) {
        if (!known.has(name)) issues.unknown([...path, kind, position], NOUNS[kind], name, known);
      }
    }
  }
}
