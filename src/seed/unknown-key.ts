import type { TSchema } from "@sinclair/typebox";
import { own } from "../text/json.ts";
import { distanceToNearest } from "../text/nearest.ts";
import { isMapping } from "./free-form.ts";
import type { Issues, Path } from "./issues.ts";

/** Top-level keys that are ignored, as in a Compose file, so that anchors have somewhere to live. */
export const EXTENSION_PREFIX = "x-";

/** This close to a valid key, it is that key misspelt. */
const TYPO_DISTANCE = 2;
const KEY_LIKE = /^\s*[a-z_]{1,40}$/i;

/** Reports the last step of `path`, a key that the mapping's `schema` does not have. */
export function reportUnknownKey(schema: TSchema, value: unknown, path: Path, issues: Issues): void {
  const key = String(path.at(-1));
  if (path.length === 1 && key.startsWith(EXTENSION_PREFIX)) return;
  if (schema.unservedKeys?.includes(key)) {
    issues.warn(path, `scopelab does not serve "${key}", so this section is ignored.`, "key");
    return;
  }
  const { candidate, gap } = distanceToNearest(key, Object.keys(schema.properties));
  const isTypo = gap <= TYPO_DISTANCE;
  const misplaced = own<string>(schema.misplacedKeys ?? {}, key);
  const advice = misplaced ?? (isTypo ? undefined : describeSlip(key, value));
  const hint = advice ?? (candidate ? `Did you mean "${candidate}"?` : "This mapping takes none.");

  if (isTypo || misplaced || !mayBeSecret(key, value))
    issues.error(path, `Unknown key "${key}". ${hint}`, "key");
  else issues.errorAtSecretKey(path, `Unknown key. ${hint}`);
}

/** Whether `mapping` has the required `key` under a misspelt name, for which one error is enough. */
export function hasMisspelt(schema: TSchema, mapping: object, key: string): boolean {
  const unknown = Object.keys(mapping).filter((other) => !Object.hasOwn(schema.properties, other));
  return distanceToNearest(key, unknown).gap <= TYPO_DISTANCE;
}

/** A slip can make a key of a secret: a token at the wrong indentation, or the `b` of `{ key: a,b }`. */
function mayBeSecret(key: string, value: unknown): boolean {
  return !KEY_LIKE.test(key) || value === null || isToken(value);
}

function isToken(value: unknown): boolean {
  return isMapping(value) && Object.hasOwn(value, "login");
}

function describeSlip(key: string, value: unknown): string | undefined {
  if (isToken(value)) return 'A token belongs directly under "tokens".';
  if (/^\/[/*]/.test(key)) return "A comment starts with #.";
  return /^\w+:\S/.test(key) && value === null ? "Put a space after the colon." : undefined;
}
