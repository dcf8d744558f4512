import { LIMITS } from "../limits.ts";
import { blankAt, type Pair, type ScalarNode, type TreeNode } from "./tree.ts";

/**
 * Reads JSON and everyday YAML: mappings, lists, comments and one-line scalars. Loading and warming up the
 * `yaml` package takes as long as all the rest of a start, and most seeds need no more than this.
 *
 * It gives the tree that `yaml` gives, or nothing. It judges no file: anchors, tags, multi-line text and
 * every syntax error are left to `yaml`. A property test holds the two equal.
 */
export function readQuickly(text: string): TreeNode | undefined {
  if (UNUSUAL_CHARACTER.test(text)) return undefined;
  try {
    return new QuickReader(text).document();
  } catch (error) {
    if (error instanceof Unsure) return undefined;
    throw error;
  }
}

class Unsure extends Error {}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const UNUSUAL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff]/;

/** Starts with no indicator, and ends before `: `, ` #`, the line's end or one of `stops`. */
function plainScalar(stops: string): RegExp {
  const first = String.raw`(?:[^-?:,[\]{}#&*!|>'"%@\x60.\s]|[-.](?=\w))`;
  const run = String.raw`[^\s:${stops}]*`;
  const joint = String.raw`(?::(?=[^\s${stops}])| +(?=[^\s#:${stops}]))`;
  return new RegExp(`${first}${run}(?:${joint}${run})*`, "y");
}

const PLAIN_IN_BLOCK = plainScalar("");
const PLAIN_IN_FLOW = plainScalar(String.raw`,[\]{}`);
const SINGLE_QUOTED = /'[^'\n\t]*(?:''[^'\n\t]*)*'/y;
/** With only the escapes that JSON has too. */
const DOUBLE_QUOTED = /"[^"\\\n\t]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\n\t]*)*"/y;
const DOCUMENT_START = /---(?=\n)/y;
const DASH = /- +/y;
const COLON = /:(?=[ \n]|$)/y;
const COLON_AFTER_QUOTE = / *:/y;

/** YAML refuses a key of over 1,024 characters. */
const LONGEST_KEY = 1000;
const END_OF_TEXT = -1;
const ROOT = -1;

class QuickReader {
  readonly #text: string;
  #offset = 0;
  #lineStart = 0;
  #depth = 0;
  #allowsTabs = false;

  constructor(text: string) {
    this.#text = text;
  }

  document(): TreeNode {
    this.#skipSpace();
    if (this.#column === 0 && this.#take(DOCUMENT_START)) this.#skipSpace();
    const root = this.#block(ROOT);
    ensure(this.#column === END_OF_TEXT);
    return root;
  }

  get #column(): number {
    return this.#offset < this.#text.length ? this.#offset - this.#lineStart : END_OF_TEXT;
  }

  /** A node that starts a line or follows a dash. Like all block nodes, it ends at the next line's content. */
  #block(parentIndent: number, mayBeScalar = false): TreeNode {
    if (this.#isAt("[") || this.#isAt("{")) return this.#restOfLine(parentIndent);
    if (this.#isAt("- ")) return this.#blockList();
    const indent = this.#column;
    const scalar = this.#scalar(PLAIN_IN_BLOCK);
    if (this.#isAt(":")) return this.#blockMapping(scalar, indent);
    ensure(mayBeScalar);
    this.#endLine();
    return scalar;
  }

  #blockList(): TreeNode {
    const offset = this.#open();
    const indent = this.#column;
    const items: TreeNode[] = [];
    while (this.#column === indent && this.#take(DASH)) items.push(this.#block(indent, true));
    ensure(this.#column <= indent);
    this.#depth--;
    return { kind: "list", offset, items };
  }

  #blockMapping(firstKey: ScalarNode, indent: number): TreeNode {
    this.#open();
    const pairs = [this.#blockPair(firstKey, indent)];
    while (this.#column === indent) pairs.push(this.#blockPair(this.#scalar(PLAIN_IN_BLOCK), indent));
    ensure(this.#column < indent);
    this.#depth--;
    return { kind: "mapping", offset: firstKey.offset, pairs };
  }

  #blockPair(key: ScalarNode, indent: number): Pair {
    ensure(this.#offset - key.offset <= LONGEST_KEY && this.#take(COLON));
    const isOnKeysLine = !this.#skipSpace() && this.#column !== END_OF_TEXT;
    if (isOnKeysLine) return { key, value: this.#restOfLine(indent) };
    const isBelow = this.#column > indent || (this.#column === indent && this.#isAt("- "));
    return { key, value: isBelow ? this.#block(indent) : blankAt(key.offset) };
  }

  #restOfLine(parentIndent: number): TreeNode {
    // Only in brackets that no block encloses, as in JSON, does indentation mean nothing.
    this.#allowsTabs = parentIndent === ROOT;
    const node = this.#inline(parentIndent, PLAIN_IN_BLOCK);
    this.#allowsTabs = false;
    this.#endLine();
    return node;
  }

  #inline(parentIndent: number, plain: RegExp): TreeNode {
    const offset = this.#offset;
    if (this.#isAt("[")) {
      const items = this.#bracketed("]", parentIndent, () => this.#inline(parentIndent, PLAIN_IN_FLOW));
      return { kind: "list", offset, items };
    }
    if (!this.#isAt("{")) return this.#scalar(plain);
    const pairs = this.#bracketed("}", parentIndent, () => this.#flowPair(parentIndent));
    return { kind: "mapping", offset, pairs };
  }

  #bracketed<Item>(closer: string, parentIndent: number, readItem: () => Item): Item[] {
    this.#offset = this.#open() + 1;
    const items: Item[] = [];
    this.#skipSpaceInBrackets(parentIndent);
    while (!this.#isAt(closer)) {
      items.push(readItem());
      this.#skipSpaceInBrackets(parentIndent);
      if (this.#isAt(closer)) break;
      ensure(this.#text[this.#offset++] === ",");
      this.#skipSpaceInBrackets(parentIndent);
    }
    this.#offset++;
    this.#depth--;
    return items;
  }

  #flowPair(parentIndent: number): Pair {
    const key = this.#scalar(PLAIN_IN_FLOW);
    ensure(this.#take(key.isPlain ? COLON : COLON_AFTER_QUOTE));
    this.#skipSpaceInBrackets(parentIndent);
    return { key, value: this.#inline(parentIndent, PLAIN_IN_FLOW) };
  }

  #scalar(plain: RegExp): ScalarNode {
    const offset = this.#offset;
    const first = this.#text[offset];
    const pattern = first === '"' ? DOUBLE_QUOTED : first === "'" ? SINGLE_QUOTED : plain;
    ensure(this.#take(pattern));
    const written = this.#text.slice(offset, this.#offset);
    const isPlain = pattern === plain;
    return { kind: "scalar", offset, text: isPlain ? written : unquote(written), isPlain };
  }

  #open(): number {
    ensure(++this.#depth <= LIMITS.nestingLevels);
    return this.#offset;
  }

  #endLine(): void {
    ensure(this.#skipSpace() || this.#column === END_OF_TEXT);
  }

  #skipSpaceInBrackets(parentIndent: number): void {
    const start = this.#offset;
    if (!this.#skipSpace()) return;
    // `yaml` refuses some comments in brackets.
    ensure(this.#column > parentIndent && !this.#text.slice(start, this.#offset).includes("#"));
  }

  /** Moves past spaces, comments and line ends, and tells whether it left the line. */
  #skipSpace(): boolean {
    const text = this.#text;
    const firstLine = this.#lineStart;
    for (;;) {
      const char = text[this.#offset];
      if (char === " " || (char === "\t" && this.#allowsTabs)) this.#offset++;
      else if (char === "\n") this.#lineStart = ++this.#offset;
      else if (char === "#") this.#skipComment();
      else return this.#lineStart !== firstLine;
    }
  }

  #skipComment(): void {
    ensure(this.#column === 0 || this.#text[this.#offset - 1] === " ");
    const lineEnd = this.#text.indexOf("\n", this.#offset);
    this.#offset = lineEnd < 0 ? this.#text.length : lineEnd;
  }

  #isAt(token: string): boolean {
    return this.#text.startsWith(token, this.#offset);
  }

  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    if (!pattern.test(this.#text)) return false;
    this.#offset = pattern.lastIndex;
    return true;
  }
}

function ensure(condition: boolean): void {
  if (!condition) throw new Unsure();
}

function unquote(written: string): string {
  if (written.startsWith("'")) return written.slice(1, -1).replaceAll("''", "'");
  return written.includes("\\") ? JSON.parse(written) : written.slice(1, -1);
}
