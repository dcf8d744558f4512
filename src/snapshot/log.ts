import { crc32 } from "node:zlib";
import { Type } from "@sinclair/typebox";
import { Value } from "@sinclair/typebox/value";
import type { Store } from "../state/store.ts";
import type { Change } from "../state/table.ts";
import { SnapshotError } from "./format.ts";
import { checkRow, tableNamed } from "./rows.ts";

// The write log has a record to a line: a checksum, a space and JSON. The first record is the log's id, and
// each later one is a list of entries that happened together or not at all.

/** Without a row, it is a delete. */
export interface Entry {
  table: string;
  key: string;
  row?: unknown;
}

const EntriesSchema = Type.Array(Type.Object({ table: Type.String(), key: Type.String() }));

const CHECKSUM_DIGITS = 8;
const NEWLINE = 0x0a;

export function toEntry({ table, key, after }: Change): Entry {
  return { table, key, row: after };
}

/** Each checksum continues the one before it, so a line that is missing or out of place shows too. */
export function encodeRecord(value: string | Entry[], previous = 0): { line: Buffer; checksum: number } {
  const json = JSON.stringify(value);
  const checksum = crc32(json, previous);
  return { line: Buffer.from(`${prefixOf(checksum)}${json}\n`), checksum };
}

export function applyEntries(store: Store, entries: readonly Entry[]): void {
  for (const { table, key, row } of entries) {
    if (row === undefined) tableNamed(store, table).delete(key);
    else tableNamed(store, table).put(row);
  }
}

/** Applies the log, unless it belongs to another snapshot than the one that `logId` came from. */
export function replayLog(log: Buffer, logId: string, store: Store): void {
  const records = readRecords(log);
  if (records.next().value !== logId) return;
  for (const entries of records) {
    if (!Value.Check(EntriesSchema, entries)) throw new SnapshotError("Its write log has an unknown record.");
    for (const { table, row } of entries as Entry[]) {
      if (row !== undefined) checkRow(tableNamed(store, table).definition, row);
    }
    applyEntries(store, entries);
  }
}

function* readRecords(log: Buffer): Generator<unknown> {
  let checksum = 0;
  for (let start = 0, number = 1; start < log.length; number++) {
    const end = log.indexOf(NEWLINE, start) + 1 || log.length;
    const line = log.subarray(start, end);
    const json = line.subarray(CHECKSUM_DIGITS + 1, -1);
    checksum = crc32(json, checksum);
    if (line.at(-1) !== NEWLINE || line.toString("latin1", 0, CHECKSUM_DIGITS + 1) !== prefixOf(checksum)) {
      if (end === log.length && isTorn(line)) return;
      throw new SnapshotError(`Line ${number} of its write log is damaged.`);
    }
    yield JSON.parse(json.toString());
    start = end;
  }
}

/** A write that a crash cut short was never answered. It lacks its end or, after a power cut, has holes. */
function isTorn(line: Buffer): boolean {
  return line.at(-1) !== NEWLINE || line.includes(0);
}

function prefixOf(checksum: number): string {
  return `${checksum.toString(16).padStart(CHECKSUM_DIGITS, "0")} `;
}
