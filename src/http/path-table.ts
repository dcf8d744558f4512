interface Node<Value> {
  literals: Map<string, Node<Value>>;
  parameter?: Node<Value>;
  byMethod: Map<string, Entry<Value>>;
}

interface Entry<Value> {
  template: string;
  value: Value;
}

export interface PathMatch<Value> extends Entry<Value> {
  params: ReadonlyMap<string, string>;
}

const createNode = <Value>(): Node<Value> => ({ literals: new Map(), byMethod: new Map() });
const segmentsOf = (path: string): string[] => path.replace(/\/$/, "").split("/").slice(1);
const isParameter = (segment: string): boolean => segment.startsWith("{") && segment.endsWith("}");

/** The template without its parameters' names: two templates of one shape match the same paths. */
export function shapeOf(template: string): string {
  return template.replace(/\{[^}/]*\}/g, "{}").replace(/\/$/, "");
}

/**
 * Matches paths against templates such as `/datasets/{rid}`, trying a literal segment before a parameter.
 * It serves where Elysia routes would cost too much or come too late: the catalogue, and the seed's stubs.
 */
export class PathTable<Value> {
  readonly #root = createNode<Value>();

  static of<Route extends { method: string; path: string }>(routes: Iterable<Route>): PathTable<Route> {
    const table = new PathTable<Route>();
    for (const route of routes) table.add(route.method, route.path, route);
    return table;
  }

  add(method: string, template: string, value: Value): void {
    let node = this.#root;
    for (const segment of segmentsOf(template)) {
      if (isParameter(segment)) {
        node.parameter ??= createNode();
        node = node.parameter;
      } else {
        const child = node.literals.get(segment) ?? createNode<Value>();
        node.literals.set(segment, child);
        node = child;
      }
    }
    node.byMethod.set(method, { template, value });
  }

  /** An entry that `accepts` turns down is passed over, so it hides no other. */
  match(method: string, path: string, accepts?: (value: Value) => boolean): PathMatch<Value> | undefined {
    const segments = segmentsOf(path).map(decodeSegment);
    const entry = search(this.#root, { method, segments, accepts }, 0);
    if (!entry) return undefined;

    const params = new Map<string, string>();
    for (const [position, segment] of segmentsOf(entry.template).entries()) {
      if (isParameter(segment)) params.set(segment.slice(1, -1), segments[position] ?? "");
    }
    return { ...entry, params };
  }
}

interface Lookup<Value> {
  method: string;
  segments: string[];
  accepts: ((value: Value) => boolean) | undefined;
}

function search<Value>(
  node: Node<Value> | undefined,
  lookup: Lookup<Value>,
  position: number,
): Entry<Value> | undefined {
  if (!node) return undefined;
  const segment = lookup.segments[position];
  if (segment === undefined) {
    const entry = node.byMethod.get(lookup.method);
    return entry && lookup.accepts?.(entry.value) !== false ? entry : undefined;
  }
  if (segment === "") return undefined;
  return (
    search(node.literals.get(segment), lookup, position + 1) ?? search(node.parameter, lookup, position + 1)
  );
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
