import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { checkBody } from "../http/body.ts";
import { Problem } from "../http/errors.ts";
import { OneOf } from "../seed/fields.ts";
import { isJsonObject, type JsonObject } from "../text/json.ts";
import type { Connection } from "./tables.ts";

const Text = Type.String();
const Tagged = Type.Object({ type: Text });
export const SecretsSchema = Type.Record(Text, Text);

export const ConfigurationSchema = Type.Object(
  { type: OneOf("rest", "jdbc", "s3", "snowflake", "databricks") },
  { additionalProperties: true },
);
type Configuration = Static<typeof ConfigurationSchema>;

/** The fields that each type of connection must have. Any others are kept as they are. */
const REQUIRED_FIELDS: Record<Configuration["type"], TSchema> = {
  rest: Type.Object({
    domains: Type.Array(
      Type.Object({
        host: Text,
        port: Type.Optional(Type.Integer()),
        scheme: Type.Optional(OneOf("HTTP", "HTTPS")),
      }),
    ),
    additionalSecrets: Type.Optional(Type.Object({ type: Text, secrets: Type.Optional(SecretsSchema) })),
  }),
  jdbc: Type.Object({ url: Text, driverClass: Text }),
  s3: Type.Object({ bucketUrl: Text }),
  snowflake: Type.Object({ accountIdentifier: Text, authenticationMode: Tagged }),
  databricks: Type.Object({ hostName: Text, httpPath: Text, authentication: Tagged }),
};

type Sealed = Pick<Connection, "configuration" | "secrets">;

/** Checks a new connection's configuration and takes its secrets out, since no call may ever show one. */
export function sealConfiguration(configuration: Configuration): Sealed {
  checkBody(Type.Object({ configuration: REQUIRED_FIELDS[configuration.type] }), { configuration });
  const defaults = configuration.type === "jdbc" ? { jdbcProperties: {}, uploadedJdbcDrivers: [] } : {};
  const { additionalSecrets, uploadedJdbcDrivers, ...fields } = configuration as JsonObject;
  const given =
    configuration.type === "rest" && isJsonObject(additionalSecrets) ? additionalSecrets.secrets : {};
  return withSecretsSealed({ ...defaults, ...fields }, (given ?? {}) as Record<string, string>);
}

/** Replaces each plaintext value with the name of a new secret. */
export function withSecretsSealed(configuration: JsonObject, given: Record<string, string>): Sealed {
  const secrets = { ...given };
  const seal = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => seal(item, key));
    if (!isJsonObject(value)) return value;
    if (value.type !== "asPlaintextValue") {
      return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, seal(child, name)]));
    }
    if (typeof value.value !== "string")
      throw new Problem("invalid_body", `The value of ${key} must be text.`);
    let name = key;
    for (let copy = 2; Object.hasOwn(secrets, name); copy++) name = `${key}${copy}`;
    secrets[name] = value.value;
    return { type: "asSecretName", value: name };
  };
  return { configuration: seal(configuration, "configuration") as JsonObject, secrets };
}

export function presentConfiguration({ configuration, secrets }: Connection): JsonObject {
  if (configuration.type !== "rest") return configuration;
  return {
    ...configuration,
    additionalSecrets: { type: "asSecretsNames", secretNames: Object.keys(secrets) },
  };
}
