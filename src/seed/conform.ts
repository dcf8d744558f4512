import { KindGuard, type Static, type TSchema } from "@sinclair/typebox";
import { Value } from "@sinclair/typebox/value";
import { parseScopes } from "../scopes/scope-list.ts";
import { isJsonObject, type JsonObject, own } from "../text/json.ts";
import { didYouMean } from "../text/nearest.ts";
import { describeSchema } from "../text/schema-errors.ts";
import type { Issues, Path } from "./issues.ts";

/**
 * Reads a parsed seed as its schema says, the way people write one: text keeps its source form, a blank
 * section is empty, and a scope list may be one string. What does not fit is reported and replaced by a
 * value of the right type, so that the checks that follow can still run and report their own findings.
 */
export function conform<Schema extends TSchema>(
  schema: Schema,
  value: unknown,
  issues: Issues,
): Static<Schema> {
  return conformValue(schema, value, [], issues) as Static<Schema>;
}

function conformValue(schema: TSchema, value: unknown, path: Path, issues: Issues): unknown {
  if (KindGuard.IsUnknown(schema)) return structuredClone(value);
  if (value === null && schema.blankWarning) issues.warn(path, schema.blankWarning, "key");
  if (schema.type === "array") return conformList(schema, value ?? [], path, issues);
  if (schema.type === "object") return conformMapping(schema, value ?? {}, path, issues);

  const scalar = schema.type === "string" ? asText(value, path, issues) : value;
  return Value.Check(schema, scalar) ? scalar : mismatch(schema, scalar, path, issues);
}

function asText(value: unknown, path: Path, issues: Issues): unknown {
  const wasReadAsNonText = typeof value === "number" || typeof value === "boolean";
  return wasReadAsNonText ? (issues.source.textOf(path) ?? String(value)) : value;
}

function conformList(schema: TSchema, value: unknown, path: Path, issues: Issues): unknown {
  const list = schema.splitsOnSpaces && typeof value === "string" ? parseScopes(value) : value;
  if (!Array.isArray(list) || list.length < (schema.minItems ?? 0))
    return mismatch(schema, list, path, issues);
  return list.map((item, position) => conformValue(schema.items, item, [...path, position], issues));
}

function conformMapping(schema: TSchema, value: unknown, path: Path, issues: Issues): unknown {
  if (!isJsonObject(value)) {
    mismatch(schema, value, path, issues);
    return placeholder(schema);
  }
  const mapping: JsonObject = {};
  for (const [key, child] of Object.entries(value)) {
    const childSchema = schemaOfKey(schema, key);
    if (!childSchema) reportUnknownKey(schema, key, path, issues);
    else if (!isOmitted(childSchema, child))
      mapping[key] = conformValue(childSchema, child, [...path, key], issues);
  }
  for (const key of (schema.required ?? []) as string[]) {
    if (Object.hasOwn(mapping, key)) continue;
    issues.error([...path, key], `"${key}" is required here.`);
    mapping[key] = placeholder(schema.properties[key]);
  }
  return mapping;
}

function schemaOfKey(schema: TSchema, key: string): TSchema | undefined {
  return schema.patternProperties
    ? Object.values<TSchema>(schema.patternProperties)[0]
    : own(schema.properties, key);
}

/** An optional scalar left blank means the same as one left out. */
function isOmitted(schema: TSchema, value: unknown): boolean {
  if (value === undefined) return true;
  const holdsItems = schema.type === "array" || schema.type === "object" || KindGuard.IsUnknown(schema);
  return value === null && KindGuard.IsOptional(schema) && !holdsItems && !schema.neverBlank;
}

function reportUnknownKey(schema: TSchema, key: string, path: Path, issues: Issues): void {
  if (schema.unservedKeys?.includes(key)) {
    issues.warn([...path, key], `scopelab does not serve "${key}", so this section is ignored.`, "key");
    return;
  }
  const advice = own<string>(schema.misplacedKeys ?? {}, key);
  const hint = advice ? ` ${advice}` : didYouMean(key, Object.keys(schema.properties));
  issues.error([...path, key], `Unknown key "${key}".${hint}`, "key");
}

function mismatch(schema: TSchema, value: unknown, path: Path, issues: Issues): unknown {
  const step = path.at(-1);
  const subject = typeof step === "string" && path.at(-2) !== "tokens" ? `"${step}"` : "This";
  const expected = schema.type === "object" ? "a mapping of keys to values" : describeSchema(schema);
  const complaint = value === null ? "is blank; it must be" : "must be";
  issues.error(path, `${path.length === 0 ? "A seed" : subject} ${complaint} ${expected}.`);
  return placeholder(schema);
}

function placeholder(schema: TSchema): unknown {
  if (schema.type === "string") return "";
  if (schema.type === "array") return [];
  if (schema.type !== "object") return Value.Create(schema);
  const required: string[] = schema.required ?? [];
  return Object.fromEntries(required.map((key) => [key, placeholder(schema.properties[key])]));
}
