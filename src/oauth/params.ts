import { readForm } from "../http/body.ts";
import type { Call } from "../http/call.ts";
import { LIMITS } from "../limits.ts";
import { parseScopes } from "../scopes/scope-list.ts";
import { OAuthError } from "./errors.ts";

/** The parameters of an OAuth request. RFC 6749 §3.1: none may repeat, and an empty one counts as omitted. */
export class Params {
  readonly #values = new Map<string, string>();
  readonly #ignoresCase: boolean;

  constructor(source: Iterable<[string, string]>, { ignoresCase = false } = {}) {
    this.#ignoresCase = ignoresCase;
    for (const [name, value] of source) {
      const key = this.#keyOf(name);
      if (this.#values.has(key))
        throw new OAuthError("malformed_request", `The parameter ${name} is repeated.`);
      this.#values.set(key, value);
    }
  }

  get(name: string): string | undefined {
    return this.#values.get(this.#keyOf(name)) || undefined;
  }

  require(name: string): string {
    const value = this.get(name);
    if (value !== undefined) return value;
    throw new OAuthError("missing_parameter", `The parameter ${name} is required.`, { value: name });
  }

  /** Those of `names` that were sent, for a page to pass on. */
  pick(names: readonly string[]): [string, string][] {
    return names.flatMap((name) => {
      const value = this.get(name);
      return value === undefined ? [] : [[name, value]];
    });
  }

  #keyOf(name: string): string {
    return this.#ignoresCase ? name.toLowerCase() : name;
  }
}

/** A POST's form, or a GET's query. */
export async function readParams(call: Call, syntax: { ignoresCase?: boolean } = {}): Promise<Params> {
  const source = call.method === "POST" ? await readForm(call, LIMITS.oauthFormBytes) : call.query;
  return new Params(source, syntax);
}

export function parseRequestedScopes(text: string | undefined, separator?: RegExp): string[] {
  const scopes = parseScopes(text, separator);
  if (scopes.length <= LIMITS.scopesPerRequest) return scopes;
  throw new OAuthError(
    "malformed_request",
    `The request is over the limit of ${LIMITS.scopesPerRequest} scopes.`,
  );
}
