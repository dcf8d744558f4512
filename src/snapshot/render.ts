import type { State } from "../engine/engine.ts";
import { describeBytes, LIMITS } from "../limits.ts";
import { FORMAT, FORMAT_VERSION, SnapshotError } from "./format.ts";

const CHUNK_LENGTH = 1 << 20;
const ROW_SEPARATOR = ",\n";

/**
 * The snapshot's text with a row to a line, so that two of them diff well. It comes in chunks, so that the
 * caller can let other work in between. Throws rather than produce one that is too large to read back.
 */
export function* renderSnapshot(state: State, logId?: string): Generator<Buffer> {
  let bytes = 0;
  for (const text of inChunks(renderPieces(state, logId))) {
    const chunk = Buffer.from(text);
    bytes += chunk.length;
    checkSize(bytes);
    yield chunk;
  }
}

/** What a row adds to the size of a snapshot. */
export function bytesOfRow(row: unknown): number {
  return row === undefined ? 0 : Buffer.byteLength(JSON.stringify(row)) + ROW_SEPARATOR.length;
}

export function checkSize(bytes: number): void {
  if (bytes <= LIMITS.documentBytes) return;
  throw new SnapshotError(`The snapshot is over the limit of ${describeBytes(LIMITS.documentBytes)}.`);
}

function* renderPieces({ contents, seedFingerprint }: State, logId: string | undefined): Generator<string> {
  const head = { format: FORMAT, version: FORMAT_VERSION, seed_fingerprint: seedFingerprint, log_id: logId };
  yield `${JSON.stringify(head).slice(0, -1)},"tables":{`;
  let beforeTable = "\n";
  for (const [name, rows] of contents) {
    // Without its empty tables, a snapshot still opens in a release that lacks them.
    if (rows.size === 0) continue;
    yield `${beforeTable}${JSON.stringify(name)}:[`;
    let beforeRow = "\n";
    for (const row of rows.values()) {
      yield beforeRow + JSON.stringify(row);
      beforeRow = ROW_SEPARATOR;
    }
    yield "\n]";
    beforeTable = ",\n";
  }
  yield "\n}}\n";
}

function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
