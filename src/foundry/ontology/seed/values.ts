import type { Issues, Path } from "../../../seed/issues.ts";
import {
  describeType,
  readValue,
  type ScalarType,
  scalarTypeOf,
  type Value,
  type ValueType,
} from "../values.ts";

/** Reads a seed's value as `type`, or reports it. A type that was itself reported is blank, and reads nothing. */
export function readSeedValue(
  type: ValueType,
  input: unknown,
  path: Path,
  issues: Issues,
): Value | undefined {
  if (!type) return undefined;
  const scalarType = scalarTypeOf(type);
  const written = Array.isArray(input)
    ? input.map((item, position) => asWritten(scalarType, item, [...path, position], issues))
    : asWritten(scalarType, input, path, issues);
  const value = readValue(type, written);
  if (value === undefined) issues.error(path, `"${path.at(-1)}" must be ${describeType(type)}.`);
  return value;
}

/** YAML reads `007` as 7, drops the zero of `2.50`, and rounds a long. */
function asWritten(type: ScalarType, input: unknown, path: Path, issues: Issues): unknown {
  if (typeof input !== "number" && typeof input !== "boolean") return input;
  if (type === "string") return issues.source.textOf(path) ?? String(input);
  return type === "long" || type === "decimal" ? (issues.source.textOf(path) ?? input) : input;
}
