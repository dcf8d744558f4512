import type { TSchema } from "@sinclair/typebox";
import { Value, ValueErrorType, ValuePointer } from "@sinclair/typebox/value";
import { didYouMean } from "./nearest.ts";

export interface Mismatch {
  /** The dotted path of the value, empty for the root. */
  field: string;
  /** Completes "The field …". It never quotes the value, which may be a secret. */
  complaint: string;
}

const TYPE_NAMES: Record<string, string> = {
  string: "text",
  boolean: "true or false",
  integer: "a whole number",
  number: "a number",
  array: "a list",
  object: "an object",
  null: "null",
};

/** What a schema accepts, in words. A schema can say so itself with an `expected` annotation. */
export function describeSchema(schema: TSchema): string {
  if (schema.expected) return schema.expected;
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.anyOf) return [...new Set((schema.anyOf as TSchema[]).map(describeSchema))].join(" or ");
  const type = TYPE_NAMES[schema.type] ?? "another kind of value";
  if (schema.minimum !== undefined && schema.maximum !== undefined) {
    return `${type} from ${schema.minimum} to ${schema.maximum}`;
  }
  if (schema.minimum !== undefined) return `${type}, at least ${schema.minimum}`;
  if (schema.minLength || schema.minItems) return `${type} that is not empty`;
  return type;
}

export function findMismatch(schema: TSchema, value: unknown): Mismatch | undefined {
  if (Value.Check(schema, value)) return undefined;
  const errors = Value.Errors(schema, value);
  const error = errors.First();
  if (!error) return undefined;

  const steps = [...ValuePointer.Format(error.path)];
  const field = steps.join(".");
  if (error.type === ValueErrorType.ObjectRequiredProperty) return { field, complaint: "is required" };
  if (error.type === ValueErrorType.ObjectAdditionalProperties) {
    const suggestion = didYouMean(steps.at(-1) ?? "", Object.keys(error.schema.properties ?? {}));
    return { field, complaint: `is not known.${suggestion}`.replace(/\.$/, "") };
  }
  return { field, complaint: `must be ${describeSchema(error.schema)}` };
}

export function describeMismatch({ field, complaint }: Mismatch, whole: string): string {
  const sentence = `${field === "" ? whole : `The field ${field}`} ${complaint}`;
  return sentence.endsWith("?") ? sentence : `${sentence}.`;
}
