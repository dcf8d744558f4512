import { Store } from "../state/store.ts";
import type { Table, TableDefinition } from "../state/table.ts";
import { decodeText } from "../text/decode.ts";
import { isJsonObject } from "../text/json.ts";
import { describeMismatch, findMismatch } from "../text/schema-errors.ts";
import { FORMAT, FORMAT_VERSION, type Snapshot, SnapshotError, SnapshotSchema } from "./format.ts";
import { checkIntegrity } from "./integrity.ts";
import { checkRow, tableNamed } from "./rows.ts";

export interface ParsedSnapshot {
  /** A store of its own, so that a refused snapshot changes nothing. */
  store: Store;
  seedFingerprint: string;
  logId: string | undefined;
}

/** Checks a whole snapshot, or throws a SnapshotError with the first thing that is wrong. */
export function parseSnapshot(bytes: Uint8Array, definitions: readonly TableDefinition[]): ParsedSnapshot {
  const snapshot = checkEnvelope(parseJson(bytes));
  const store = new Store(definitions);
  for (const [name, rows] of Object.entries(snapshot.tables)) fill(tableNamed(store, name), rows);
  checkIntegrity(store);
  return { store, seedFingerprint: snapshot.seed_fingerprint, logId: snapshot.log_id };
}

function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) throw new SnapshotError("It is empty.");
  // PowerShell saves an export as UTF-16. Anything else that is not UTF-8 is damage, not an encoding.
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  try {
    return JSON.parse(isUtf16 ? decodeText(bytes) : new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw new SnapshotError("It is not valid JSON: it is cut short, damaged, or another kind of file.");
  }
}

function checkEnvelope(value: unknown): Snapshot {
  if (!isJsonObject(value) || value.format !== FORMAT) {
    throw new SnapshotError(`It is not a scopelab snapshot: it lacks "format": "${FORMAT}".`);
  }
  if (typeof value.version === "number" && value.version > FORMAT_VERSION) {
    const newer = `It is of version ${value.version}, and this release reads up to version ${FORMAT_VERSION}.`;
    throw new SnapshotError(`${newer} Use a newer scopelab.`);
  }
  const mismatch = findMismatch(SnapshotSchema, value);
  if (mismatch) throw new SnapshotError(describeMismatch(mismatch, "It"));
  return value as Snapshot;
}

function fill(table: Table<unknown>, rows: unknown[]): void {
  for (const [position, row] of rows.entries()) {
    checkRow(table.definition, row, position);
    table.put(row);
    if (table.size === position) {
      throw new SnapshotError(
        `Row ${position + 1} of ${table.definition.name} has the id of an earlier row.`,
      );
    }
  }
}
