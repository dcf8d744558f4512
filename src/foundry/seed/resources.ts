import type { Resources } from "../tables.ts";

export function withEveryKind({
  object_types = [],
  interfaces = [],
  actions = [],
  queries = [],
}: Partial<Resources> = {}): Resources {
  return { object_types, interfaces, actions, queries };
}
