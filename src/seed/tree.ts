/** A file's syntax, whichever reader found it. `offset` is where a node starts in the text. */
export type TreeNode = ScalarNode | ListNode | MappingNode | AliasNode;

interface Located {
  offset: number;
  anchor?: string;
}

export interface ScalarNode extends Located {
  kind: "scalar";
  text: string;
  /** Written without quotes, so it may stand for a number, a boolean or null. */
  isPlain: boolean;
}

interface ListNode extends Located {
  kind: "list";
  items: TreeNode[];
}

export interface MappingNode extends Located {
  kind: "mapping";
  pairs: Pair[];
}

export interface Pair {
  key: TreeNode;
  value: TreeNode;
}

export interface AliasNode extends Located {
  kind: "alias";
  name: string;
}

/** A value that was left out. It has no place of its own, so it takes that of its key. */
export function blankAt(offset: number): ScalarNode {
  return { kind: "scalar", offset, text: "", isPlain: true };
}

const MAY_BE_NON_TEXT = /^(?:[-+.\d~nNtTfF]|$)/;
const NULL = /^(?:~|null|Null|NULL|)$/;
const BOOLEAN = /^(?:true|True|TRUE|false|False|FALSE)$/;
const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/;

/** YAML 1.2's core schema, less `.inf` and `.nan`, which JSON cannot hold. `no` and dates are text. */
export function scalarValue({ text, isPlain }: ScalarNode): string | number | boolean | null {
  if (!isPlain || !MAY_BE_NON_TEXT.test(text)) return text;
  if (NULL.test(text)) return null;
  if (BOOLEAN.test(text)) return text.toLowerCase() === "true";
  return NUMBER.test(text) ? Number(text) : text;
}
