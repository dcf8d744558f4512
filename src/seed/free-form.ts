import type { JsonObject } from "../text/json.ts";
import type { Issues, Path } from "./issues.ts";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;
const DIGITS = /^-?\d+$/;

/** An object whose keys are its content, which those of a Map, a Date or a promise are not. */
export function isMapping(value: unknown): value is JsonObject {
  const tag = Object.prototype.toString.call(value);
  return tag === "[object Object]" || tag === "[object Module]";
}

/** Copies a value that no schema describes, such as a stub's body, as the plain JSON that rows are made of. */
export function copyFreeForm(value: unknown, path: Path, issues: Issues): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number" || typeof value === "bigint") return copyNumber(value, path, issues);
  if (value instanceof Date || value instanceof URL) return value.toJSON();
  if (Array.isArray(value)) {
    return Array.from(value, (item, position) => copyFreeForm(item, [...path, position], issues));
  }
  if (isMapping(value)) {
    const present = Object.entries(value).filter(([, child]) => child !== undefined);
    return Object.fromEntries(
      present.map(([key, child]) => [key, copyFreeForm(child, [...path, key], issues)]),
    );
  }
  issues.error(path, "JSON cannot hold this value.");
  return null;
}

/** `02134`, `+15550100` and a 20-digit id would each come out of a JSON number as something else. */
function copyNumber(value: number | bigint, path: Path, issues: Issues): number | string {
  const written = issues.source.textOf(path) ?? String(value);
  const number = Number(value);
  const isHeld = DIGITS.test(written) ? Number.isSafeInteger(number) : Number.isFinite(number);
  if (isHeld && JSON_NUMBER.test(written)) return number;
  issues.warn(
    path,
    "A JSON number cannot hold this as it is written, so it is kept as text. Quote it to say so.",
  );
  return written;
}
