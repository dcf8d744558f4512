import { type Static, Type } from "@sinclair/typebox";
import type { Call, Need } from "../http/call.ts";
import { LIMITS } from "../limits.ts";
import { LAYERS, type Refusal } from "../scopes/decision.ts";
import { type Scopes, unique } from "../scopes/scope-list.ts";
import { OneOf } from "../seed/fields.ts";
import { redact } from "../text/redact.ts";

const OrNull = Type.Union([Type.String(), Type.Null()]);

export const JournalEntrySchema = Type.Object({
  id: Type.Integer({ description: "Rises with each request, across resets too." }),
  time: Type.String({ description: "On the emulator's clock." }),
  dialect: Type.String(),
  method: Type.String(),
  path: Type.String({ description: "Without the query." }),
  route: OrNull,
  status: Type.Integer(),
  client_id: OrNull,
  username: OrNull,
  decision: Type.Object({
    allowed: Type.Boolean({ description: "False if a policy refused the call, or none was reached." }),
    /** `waived`: learn mode let it through. `failed`: an error that no policy decided. */
    outcome: OneOf("allowed", "refused", "waived", "failed"),
    layer: Type.Optional(OneOf(...LAYERS)),
    used: Type.Array(Type.String()),
    missing: Type.Array(Type.String()),
    reason: Type.Optional(Type.String()),
    fix: Type.Optional(Type.String()),
  }),
});
export type JournalEntry = Static<typeof JournalEntrySchema>;

/** What is kept of a call: references only, since most rows are never read. */
export interface JournalRow {
  id: number;
  time: number;
  dialect: string;
  method: string;
  path: string;
  route: string | undefined;
  need: Need | undefined;
  status: number;
  clientId: string | undefined;
  username: string | undefined;
  used: Scopes;
  refusal: Refusal | undefined;
  waived: Refusal | undefined;
  failure: string | undefined;
}

/** The newest requests, in a ring. */
export class Journal {
  #rows: JournalRow[] = [];
  #oldest = 0;
  #nextId = 1;

  add(dialect: string, call: Call, status: number): JournalRow {
    const row: JournalRow = {
      id: this.#nextId++,
      time: call.now(),
      dialect,
      method: call.method,
      path: call.path,
      route: call.route,
      need: call.need,
      status,
      clientId: call.caller?.clientId,
      username: call.caller?.username,
      used: call.usedScopes,
      refusal: call.refusal,
      waived: call.waived,
      failure: call.failure,
    };
    if (this.#rows.length < LIMITS.journalEntries) {
      this.#rows.push(row);
    } else {
      this.#rows[this.#oldest] = row;
      this.#oldest = (this.#oldest + 1) % LIMITS.journalEntries;
    }
    return row;
  }

  /** Oldest first. */
  entries(afterId = 0): JournalEntry[] {
    const rows = [...this.#rows.slice(this.#oldest), ...this.#rows.slice(0, this.#oldest)];
    return rows.filter((row) => row.id > afterId).map(presentRow);
  }

  clear(): void {
    this.#rows = [];
    this.#oldest = 0;
  }
}

export function presentRow(row: JournalRow): JournalEntry {
  return {
    id: row.id,
    time: new Date(row.time).toISOString(),
    dialect: row.dialect,
    method: row.method,
    path: redact(row.path),
    route: row.route ?? null,
    status: row.status,
    client_id: row.clientId ?? null,
    username: row.username ?? null,
    decision: presentDecision(row),
  };
}

function presentDecision({
  refusal,
  waived,
  failure,
  route,
  status,
  ...row
}: JournalRow): JournalEntry["decision"] {
  const used = unique(row.used);
  const stopped = refusal ?? waived;
  if (stopped) {
    const { layer, missing, reason, fix } = stopped;
    const outcome = refusal ? "refused" : "waived";
    return {
      allowed: !refusal,
      outcome,
      layer,
      used,
      missing: [...missing],
      reason: redact(reason),
      fix: redact(fix),
    };
  }
  if (status < 400)
    return { allowed: true, outcome: "allowed", used, missing: [], reason: failure && redact(failure) };
  return {
    allowed: route !== undefined,
    outcome: "failed",
    used,
    missing: [],
    reason: failure && redact(failure),
  };
}
