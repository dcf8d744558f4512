import {
  Composer,
  type CST,
  type ErrorCode,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  type ParsedNode,
  Parser,
  type Pair as YamlPair,
} from "yaml";
import { LIMITS } from "../limits.ts";
import { type ParsedSeed, readTree, TOO_DEEP } from "./document.ts";
import { type Position, SeedError, type SeedIssue } from "./issues.ts";
import { Lines } from "./lines.ts";
import { blankAt, type Pair, type TreeNode } from "./tree.ts";

export type { ParsedSeed };

export interface Syntax {
  root: TreeNode;
  /** After one of these the tree cannot be trusted. */
  errors: SeedIssue[];
  tagErrors: SeedIssue[];
}

const TAB = "This line is indented with a tab. YAML takes only spaces.";
const TAG = "This is a YAML tag, which a seed does not take. Quote text that starts with !.";

/** In place of the package's messages that quote the file, or that name no fix. */
const MESSAGES: Partial<Record<ErrorCode, string>> = {
  BAD_DIRECTIVE: "This is not a valid YAML directive.",
  BAD_DQ_ESCAPE: "This is not a valid escape. In double quotes, write a backslash as \\\\.",
  BAD_SCALAR_START: "Text that starts with this character must be quoted.",
  BLOCK_AS_IMPLICIT_KEY:
    'A mapping cannot start here. Check the indentation, and quote text that holds ": ".',
  MULTILINE_IMPLICIT_KEY:
    'This key runs over several lines. Check the indentation, and that it ends in ": ".',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: TAB,
  TAG_RESOLVE_FAILED: TAG,
};

const TEXT_TAG = "tag:yaml.org,2002:str";
const CORE_TAG = /^tag:yaml\.org,2002:(?:str|int|float|bool|null|map|seq|merge)$/;

/** Parses any YAML, and so JSON, keeping each value's position and source text. */
export function parseYaml(text: string, file: string): ParsedSeed {
  const lines = new Lines(text, file);
  const { root, errors, tagErrors } = readSyntax(text, lines);
  if (errors.length === 0) return readTree(root, lines, tagErrors);

  // A tab hides the file's other errors, so look for them in a copy that is indented with spaces.
  if (!errors.some(({ message }) => message === TAB)) throw new SeedError(firstOfEachLine(errors));
  const tabErrors = Array.from(text.matchAll(/^( *)\t[ \t]*[^\s#]/gm), ({ index, 1: spaces = "" }) =>
    lines.errorAt(index + spaces.length, TAB),
  );
  const copy = new UntabbedLines(text, file);
  const untabbed = readSyntax(copy.text, copy);
  if (untabbed.errors.length > 0 || tabErrors.length === 0) {
    throw new SeedError(tabErrors.length > 0 ? tabErrors : firstOfEachLine(errors));
  }
  return readTree(untabbed.root, copy, [...tabErrors, ...untabbed.tagErrors]);
}

export function readSyntax(text: string, lines: Lines): Syntax {
  // The failsafe schema leaves every scalar as text, whatever version of YAML the file declares.
  const composer = new Composer({ schema: "failsafe", resolveKnownTags: false, uniqueKeys: false });
  const [document, ...others] = composer.compose(tokenize(text, lines), true, text.length);
  const errors = (document?.errors ?? []).map(({ pos, code, message }) =>
    // What follows a colon in the package's messages is the file's own text, which may be a secret.
    lines.errorAt(pos[0], MESSAGES[code] ?? `${message.replace(/(?<=\w): .*/s, "")}.`),
  );
  const second = others.find(({ contents, errors }) => errors.length > 0 || !isBlank(contents));
  if (second)
    errors.push(lines.errorAt(second.range[0], "A seed is one YAML document, and a second begins here."));

  const tagErrors: SeedIssue[] = [];
  const root = toTree(document?.contents ?? null, 0, (offset) => tagErrors.push(lines.errorAt(offset, TAG)));
  return { root, errors, tagErrors };
}

/** Stops where the nesting passes the limit, so that the rest of such a file costs nothing. */
function* tokenize(text: string, lines: Lines): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack holds the document, each open collection, and perhaps a scalar.
    const tooDeep = parser.stack[LIMITS.nestingLevels + 1];
    if (tooDeep && "items" in tooDeep) throw new SeedError([lines.errorAt(tooDeep.offset, TOO_DEEP)]);
  }
  yield* parser.end();
}

function toTree(node: ParsedNode | null, blankOffset: number, onTag: (offset: number) => void): TreeNode {
  if (node === null) return blankAt(blankOffset);
  const offset = isBlank(node) ? blankOffset : node.range[0];
  if (isAlias(node)) return { kind: "alias", offset, name: node.source };

  const { anchor, tag } = node;
  if (tag && !CORE_TAG.test(tag)) onTag(offset);
  if (isScalar(node)) {
    const isPlain = tag ? tag !== TEXT_TAG : node.type === "PLAIN";
    return { kind: "scalar", offset, anchor, text: node.source, isPlain };
  }
  const toPair = (pair: YamlPair<ParsedNode | null, ParsedNode | null>): Pair => {
    const key = toTree(pair.key, pair.key?.range[0] ?? offset, onTag);
    return { key, value: toTree(pair.value, key.offset, onTag) };
  };
  if (isMap(node)) return { kind: "mapping", offset, anchor, pairs: node.items.map(toPair) };
  return {
    kind: "list",
    offset,
    anchor,
    items: node.items.map((item) => toTree(item, item.range[0], onTag)),
  };
}

function isBlank(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.type === "PLAIN" && node.source === "");
}

/** One slip sets off several errors on its line, and only the first names it. */
function firstOfEachLine(errors: SeedIssue[]): SeedIssue[] {
  return [...Map.groupBy(errors, ({ line }) => line).values()].map(([first]) => first as SeedIssue);
}

/** A copy of a text with two spaces for each tab that indents. Its positions are those of the original. */
class UntabbedLines extends Lines {
  readonly text: string;
  readonly #originalLines: string[];

  constructor(original: string, file: string) {
    const text = original.replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "  "));
    super(text, file);
    this.text = text;
    this.#originalLines = original.split("\n");
  }

  override positionAt(offset: number): Position {
    const { line, column } = super.positionAt(offset);
    const indent = /^[ \t]*/.exec(this.#originalLines[line - 1] ?? "")?.[0] ?? "";
    return { line, column: Math.max(1, column - indent.replaceAll(" ", "").length) };
  }
}
