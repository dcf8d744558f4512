import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { LIMITS } from "../limits.ts";
import { type Path, type Position, SeedError, type SeedIssue, type SeedSource } from "./issues.ts";

export interface ParsedSeed {
  value: unknown;
  source: SeedSource;
  issues: SeedIssue[];
}

interface Entry {
  key: Node;
  value: unknown;
}

const MERGE_KEY = "<<";

/** Parses YAML, and so JSON, keeping each value's position and source text. */
export function parseYaml(text: string, file: string): ParsedSeed {
  const document = new YamlDocument(text, file);
  if (document.syntaxErrors.length === 0) return document.read([]);

  // A tab hides the file's other errors, so look for them in a copy that is indented with spaces.
  const errors = document.describeSyntaxErrors();
  const tabErrors = document.describeSyntaxErrors("TAB_AS_INDENT");
  if (tabErrors.length === 0) throw new SeedError(errors);
  const untabbed = new YamlDocument(
    text.replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "  ")),
    file,
  );
  if (untabbed.syntaxErrors.length > 0) throw new SeedError(tabErrors);
  return untabbed.read(tabErrors);
}

/**
 * Turns nodes into values itself, because the library's conversion forgets positions, stops at the first
 * error, and finds duplicate keys and anchors in quadratic time.
 */
class YamlDocument implements SeedSource {
  readonly file: string;
  readonly syntaxErrors: YAMLError[];
  readonly #root: unknown;
  readonly #lines = new LineCounter();
  readonly #issues: SeedIssue[] = [];
  readonly #anchors = new Map<string, Node>();
  readonly #aliasTargets = new Map<Node, Node | undefined>();
  readonly #entries = new Map<YAMLMap, Map<string, Entry>>();
  #aliasedNodes = 0;

  constructor(text: string, file: string) {
    const options = { lineCounter: this.#lines, uniqueKeys: false, merge: false, prettyErrors: false };
    const document = parseDocument(text, options);
    this.file = file;
    this.syntaxErrors = document.errors;
    this.#root = document.contents;
  }

  read(found: SeedIssue[]): ParsedSeed {
    this.#link(this.#root, 0);
    const value = this.#toValue(this.#root, 0, false);
    return { value, source: this, issues: [...found, ...this.#issues] };
  }

  describeSyntaxErrors(code?: YAMLError["code"]): SeedIssue[] {
    const errors = this.syntaxErrors.filter((error) => !code || error.code === code);
    return errors.map((error) => this.#issueAt(error.pos[0], describeSyntaxError(error)));
  }

  positionOf(path: Path, part: "key" | "value"): Position {
    const { key, node, isExact } = this.#descend(path);
    const isBlank = isScalar(node) && node.source === "";
    const target = key && isExact && (part === "key" || isBlank) ? key : node;
    return this.#positionAt((target as Node | null)?.range?.[0] ?? 0);
  }

  textOf(path: Path): string | undefined {
    const { node, isExact } = this.#descend(path);
    const scalar = this.#resolve(node);
    return isExact && isScalar(scalar) ? scalar.source : undefined;
  }

  /** The node at `path`, or the nearest one above it that exists. */
  #descend(path: Path): { key?: Node; node: unknown; isExact: boolean } {
    let found: { key?: Node; value: unknown } = { value: this.#root };
    for (const step of path) {
      const parent = this.#resolve(found.value);
      const item = isSeq(parent) ? parent.items[Number(step)] : undefined;
      const child = isMap(parent) ? this.#entriesOf(parent).get(String(step)) : item && { value: item };
      if (!child) return { node: found.value, isExact: false };
      found = child as typeof found;
    }
    return { key: found.key, node: found.value, isExact: true };
  }

  /** Ties each alias to the latest anchor of its name. An anchor counts once it is complete, so none can hold itself. */
  #link(node: unknown, depth: number): void {
    this.#checkDepth(node, depth);
    if (isAlias(node)) {
      const target = this.#anchors.get(node.source);
      if (!target) this.#report(node, `The alias *${node.source} has no complete anchor above it.`);
      this.#aliasTargets.set(node, target);
      return;
    }
    if (isSeq(node)) for (const item of node.items) this.#link(item, depth + 1);
    if (isMap(node)) {
      for (const { key, value } of node.items) {
        this.#link(key, depth + 1);
        this.#link(value, depth + 1);
      }
      this.#entriesOf(node);
    }
    const anchor = (node as Node | null)?.anchor;
    if (anchor) this.#anchors.set(anchor, node as Node);
  }

  #resolve(node: unknown): unknown {
    return isAlias(node) ? this.#aliasTargets.get(node) : node;
  }

  #toValue(written: unknown, depth: number, insideAlias: boolean): unknown {
    const aliased = insideAlias || isAlias(written);
    if (aliased) this.#countAliased(written, 1);
    const node = this.#resolve(written);
    this.#checkDepth(node, depth);

    if (isSeq(node)) return node.items.map((item) => this.#toValue(item, depth + 1, aliased));
    if (!isMap(node)) return isScalar(node) ? node.value : null;
    const entries = this.#entriesOf(node);
    const ownKeys = new Set(node.items.map((pair) => pair.key));
    const mapping: Record<string, unknown> = {};
    for (const [name, { key, value }] of entries) {
      mapping[name] = this.#toValue(value, depth + 1, aliased || !ownKeys.has(key));
    }
    return mapping;
  }

  /** A mapping's keys, with those that `<<` merges in. Its own win, then those merged first. */
  #entriesOf(map: YAMLMap): Map<string, Entry> {
    const known = this.#entries.get(map);
    if (known) return known;

    const entries = new Map<string, Entry>();
    const merges: unknown[] = [];
    for (const { key, value } of map.items) {
      const scalar = this.#resolve(key);
      const name = isScalar(scalar) ? (scalar.source ?? String(scalar.value)) : undefined;
      if (name === MERGE_KEY) merges.push(value);
      else if (name === undefined) this.#report(key ?? map, "A key must be text.");
      else if (name === "__proto__") this.#report(key, 'The key "__proto__" is not allowed.');
      else if (entries.has(name)) this.#reportDuplicate(key, entries.get(name)?.key);
      else entries.set(name, { key: key as Node, value });
    }
    for (const merge of merges) this.#mergeInto(entries, merge);
    this.#entries.set(map, entries);
    return entries;
  }

  #mergeInto(entries: Map<string, Entry>, merge: unknown): void {
    const resolved = this.#resolve(merge);
    for (const item of isSeq(resolved) ? resolved.items : [merge]) {
      const map = this.#resolve(item);
      if (!isMap(map)) {
        if (map !== undefined) this.#report(item, `"${MERGE_KEY}" takes a mapping, or a list of mappings.`);
        continue;
      }
      const merged = this.#entriesOf(map);
      this.#countAliased(item, merged.size);
      for (const [name, entry] of merged) if (!entries.has(name)) entries.set(name, entry);
    }
  }

  #checkDepth(node: unknown, depth: number): void {
    if (depth >= LIMITS.nestingLevels && (isMap(node) || isSeq(node))) this.#abort(node, TOO_DEEP);
  }

  #countAliased(node: unknown, count: number): void {
    this.#aliasedNodes += count;
    if (this.#aliasedNodes <= LIMITS.aliasNodes) return;
    this.#abort(node, `Aliases expand past the limit of ${LIMITS.aliasNodes.toLocaleString("en-US")} nodes.`);
  }

  /** The key itself is not quoted: under `tokens` it is a secret. */
  #reportDuplicate(key: unknown, first: Node | undefined): void {
    this.#report(key, `Duplicate key: line ${this.#positionAt(first?.range?.[0] ?? 0).line} already has it.`);
  }

  #report(node: unknown, message: string): void {
    this.#issues.push(this.#issueAt((node as Node | null)?.range?.[0] ?? 0, message));
  }

  #abort(node: unknown, message: string): never {
    this.#report(node, message);
    throw new SeedError(this.#issues);
  }

  #issueAt(offset: number, message: string): SeedIssue {
    return { severity: "error", file: this.file, ...this.#positionAt(offset), message };
  }

  #positionAt(offset: number): Position {
    const { line, col } = this.#lines.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1) };
  }
}

const TOO_DEEP = `This nests deeper than the limit of ${LIMITS.nestingLevels} levels.`;

function describeSyntaxError({ code, message }: YAMLError): string {
  if (code === "TAB_AS_INDENT") return "This line is indented with a tab. YAML takes only spaces.";
  if (code === "MULTIPLE_DOCS") return "A seed is one YAML document, and a second begins here.";
  if (code === "RESOURCE_EXHAUSTION") return TOO_DEEP;
  return `${message}.`;
}
