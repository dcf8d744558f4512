import * as fc from "fast-check";

/** Names from the default seed, by the path parameter or field that takes them, so that requests get far. */
const SEEDED = [
  [/ontology/i, ["hr", "ri.ontology.main.ontology.hr"]],
  [/objectType/i, ["Employee"]],
  [/action/i, ["hire"]],
  [/query/i, ["headcount"]],
  [/connection/i, ["ri.magritte..source.payroll"]],
  [/application|client_?id/i, ["3e1b7c44-90aa-4f1e-8d27-5c6b7a8d9e01", "hr-portal", "forum-app"]],
  [/secret/i, ["budget-secret", "hr-secret", "forum-secret"]],
  [/redirect/i, ["http://localhost:3000/callback", "http://localhost:8080/auth/callback"]],
  [/user|login/i, ["alice", "carol", "dana@example.com"]],
  [/grant_type/, ["authorization_code", "refresh_token", "client_credentials", "password"]],
  [/response_type/, ["code"]],
  [/scope/i, ["openid", "forums", "api:admin-read", "8a3d2f0e-61c4-4b7a-b0d5-3e9f1c7a2b44"]],
  [/^/, ["1", "id", "name", "password"]],
];
const AWKWARD = [
  "",
  " ",
  "0",
  "-1",
  "1e999",
  "constructor",
  "__proto__",
  "toString",
  "<b>&\"'",
  "é\u0000\r\n",
];
const OAUTH_FIELDS = ["client_id", "client_secret", "grant_type", "response_type", "redirect_uri", "scope"];
const OTHER_FIELDS = ["username", "loginId", "password", "code", "refresh_token", "token", "state", "Name"];
const QUERY_FIELDS = [
  "pageSize",
  "pageToken",
  "select",
  "orderBy",
  "PageSize",
  "PageIndex",
  "after",
  "status",
];

const seededFor = (name) => fc.constantFrom(...SEEDED.find(([pattern]) => pattern.test(name))[1]);
const awkwardText = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "grapheme", maxLength: 8 }));
const mostly = (likely, unlikely) =>
  fc.oneof({ arbitrary: likely, weight: 6 }, { arbitrary: unlikely, weight: 1 });
const textFor = (name) => mostly(seededFor(name), awkwardText);
const anyJson = fc.oneof(fc.jsonValue({ maxDepth: 2 }), awkwardText, fc.constantFrom(null, [], {}));

/** Mostly of the schema's shape, with a wrong value here and there. */
function nearly(schema, name = "", depth = 0) {
  if (depth > 5) return anyJson;
  return mostly(shapedLike(schema, name, depth + 1), anyJson);
}

function shapedLike(schema, name, depth) {
  if (schema.const !== undefined) return fc.constant(schema.const);
  if (schema.anyOf) return fc.oneof(...schema.anyOf.map((option) => nearly(option, name, depth)));
  if (schema.type === "string") return textFor(name);
  if (schema.type === "boolean") return fc.boolean();
  if (schema.type === "integer" || schema.type === "number") return fc.constantFrom(-1, 0, 1, 404, 2 ** 53);
  if (schema.type === "array") return fc.array(nearly(schema.items, name, depth), { maxLength: 2 });
  if (!schema.properties) return fc.dictionary(textFor(""), anyJson, { maxKeys: 2 });

  const fields = Object.entries(schema.properties).map(([key, field]) => [key, nearly(field, key, depth)]);
  return fc.record(Object.fromEntries(fields), { requiredKeys: schema.required ?? [] });
}

function encodedFields(names) {
  const fields = fc.record(Object.fromEntries(names.map((name) => [name, textFor(name)])), {
    requiredKeys: [],
  });
  return fields.map((values) => new URLSearchParams(values).toString());
}

function pathsOf(template, onlyValid) {
  const parts = template.split(/(\{\w+\})/).map((part) => {
    if (!part.startsWith("{")) return fc.constant(part);
    if (onlyValid) return seededFor(part);
    return mostly(textFor(part).map(encodeURIComponent), fc.constantFrom("%", "%ff", "%2F", "a;b"));
  });
  return fc.tuple(...parts).map((filled) => filled.join(""));
}

const typed = (type, bodies) => bodies.map((body) => ({ body, headers: { "Content-Type": type } }));

function bodiesOf({ method, body: schema }) {
  if (method === "GET") return fc.constant({});
  const fields = [...OAUTH_FIELDS, ...OTHER_FIELDS, ...Object.keys(schema?.properties ?? {})];
  const form = typed("application/x-www-form-urlencoded", encodedFields(fields));
  const json = typed("application/json", (schema ? nearly(schema) : anyJson).map(JSON.stringify));
  const junk = fc
    .constantFrom("application/json", "application/json-patch+json", "multipart/form-data", "text/plain")
    .chain((type) => typed(type, fc.oneof(fc.uint8Array(), anyJson.map(JSON.stringify))));
  return fc.oneof(json, json, form, form, junk, fc.constant({}));
}

/** Requests to a declared route, from the plausible to the broken. They carry no credential. */
export function requestsTo(route, { onlyValidPaths = false } = {}) {
  const queries = fc.oneof(fc.constant(""), encodedFields(OAUTH_FIELDS), encodedFields(QUERY_FIELDS));
  return fc
    .tuple(pathsOf(route.path, onlyValidPaths), queries, bodiesOf(route))
    .map(([path, query, body]) => ({
      method: route.method,
      path: query ? `${path}?${query}` : path,
      ...body,
    }));
}
