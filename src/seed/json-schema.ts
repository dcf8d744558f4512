import type { TSchema } from "@sinclair/typebox";
import type { JsonObject } from "../text/json.ts";

/** The seed schema as standard JSON Schema for editors, accepting the same loose forms as `conform`. */
export function toJsonSchema(schema: TSchema): JsonObject {
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "scopelab seed", ...convert(schema) };
}

function convert(schema: TSchema): JsonObject {
  const { expected, neverBlank, blankWarning, splitsOnSpaces, unservedKeys, misplacedKeys, ...standard } =
    schema;
  const converted: JsonObject = { ...standard };

  if (schema.type === "string" && !schema.pattern && !("const" in schema)) {
    converted.type = ["string", "number", "boolean"];
  }
  if (schema.type === "array") {
    converted.type = splitsOnSpaces ? ["array", "string", "null"] : ["array", "null"];
    converted.items = convert(schema.items);
  }
  if (schema.type === "object") converted.type = ["object", "null"];
  if (schema.patternProperties) converted.patternProperties = convertEach(schema.patternProperties);
  if (schema.properties) {
    const unserved = ((unservedKeys ?? []) as string[]).map((key) => [
      key,
      { description: "Ignored by scopelab." },
    ]);
    converted.properties = { ...convertEach(schema.properties), ...Object.fromEntries(unserved) };
  }
  return converted;
}

function convertEach(schemas: Record<string, TSchema>): JsonObject {
  return Object.fromEntries(Object.entries(schemas).map(([key, schema]) => [key, convert(schema)]));
}
