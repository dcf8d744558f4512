import type { Call } from "../http/call.ts";
import { PathTable } from "../http/path-table.ts";
import { cannedResponse } from "../http/replies.ts";
import { findOperation } from "./catalogue/catalogue.ts";
import { type ApiError, apiError } from "./errors.ts";
import { findOntology } from "./ontology/tables.ts";
import { absentError, OntologyView } from "./ontology/view.ts";
import type { Access, FoundryNeed } from "./policy/access.ts";
import { requireEditor, requireResource } from "./resources.ts";
import { type OntologyKind, type Stub, stubs } from "./tables.ts";

/** The catalogue's path parameters that name an Ontology resource. */
const RESOURCE_PARAMETERS: ReadonlyMap<string, OntologyKind> = new Map([
  ["objectType", "object_types"],
  ["interfaceType", "interfaces"],
  ["actionType", "actions"],
  ["action", "actions"],
  ["queryApiName", "queries"],
]);

const tableOfStubs = (rows: Stub[]): PathTable<Stub> => PathTable.of(rows);

export function findStub(call: Call): Stub | undefined {
  const table = call.store.table(stubs);
  return table.size === 0 ? undefined : table.view(tableOfStubs).match(call.method, call.path)?.value;
}

/** Answers a call that has passed the guard from its stub, if it has one. */
export function answerFromStub(call: Call, access: Access, need: FoundryNeed): Response | undefined {
  const stub = findStub(call);
  if (!stub || !standsForCall(stub, call)) return undefined;
  requireNamedResources(call, access);

  if (stub.project !== undefined) {
    const match = findOperation(call.method, call.path);
    const name = match?.operation.notFound ?? "Default:NotFound";
    const absent: ApiError = { status: 404, name, parameters: Object.fromEntries(match?.params ?? []) };
    requireResource(call, access, { kind: "projects", name: stub.project }, absent);
    if (writes(call, need)) requireEditor(call, access, stub.project);
  }
  return cannedResponse(stub.status, stub.body);
}

/** A stub for `/users/{userId}` does not answer `/users/getCurrent`, which is another operation. */
function standsForCall(stub: Stub, call: Call): boolean {
  return (
    findOperation(stub.method, stub.path)?.operation === findOperation(call.method, call.path)?.operation
  );
}

/** Many reads are POSTs, so the scopes say more than the method. */
function writes(call: Call, { scopes }: FoundryNeed): boolean {
  return call.method !== "GET" && !(scopes.length > 0 && scopes.every((scope) => scope.endsWith("-read")));
}

/** No stub and no 501 may show that a resource outside the caller's reach exists. */
export function requireNamedResources(call: Call, access: Access): void {
  const params = findOperation(call.method, call.path)?.params;
  const ontology = findOntology(call.store, params?.get("ontology") ?? "");
  for (const [parameter, name] of params ?? []) {
    const kind = RESOURCE_PARAMETERS.get(parameter);
    if (!kind) continue;
    // The view knows more of a seeded one: an action is hidden with the object type that it edits.
    const isSeeded = ontology && Object.hasOwn(ontology[kind], name);
    if (isSeeded) new OntologyView(call, access, ontology).require(kind, name);
    else requireResource(call, access, { kind, name }, absentError(kind, name));
  }
}

/** The guard passed and nothing can answer. A success is never invented. */
export function notImplemented(call: Call, need: FoundryNeed): Error {
  const path = JSON.stringify(call.route ?? call.path);
  const scopes = need.endpoint === "service" ? ", scopes: [<its api:X scope>]" : "";
  const stub = `{ method: ${call.method}, path: ${path}${scopes}, body: {} }`;
  const description = `The scope check passed, but scopelab has no reply for this call. Add to foundry.stubs: ${stub}`;
  const parameters = { seed: `foundry:\n  stubs:\n    - ${stub}\n` };
  return apiError({ status: 501, name: "Scopelab:NotImplemented", description, parameters }, description);
}
