import { Database } from "bun:sqlite";
import { writeFileSync } from "node:fs";
import { SnapshotError } from "./format.ts";

/** Long enough for a process that was just killed to be gone, or for one of two that start at once to win. */
const PATIENCE_MS = 500;

/**
 * Takes a lock that the operating system holds, and so drops however the process ends. Bun has no call for
 * one, and SQLite's is the same on every platform: `fcntl` on Linux and macOS, `LockFileEx` on Windows.
 * The file stays empty, and is never deleted: two processes could then lock two files of one name.
 */
export function lock(file: string): Disposable {
  createIfAbsent(file);
  const database = new Database(file);
  try {
    database.run(`PRAGMA busy_timeout = ${PATIENCE_MS}`);
    database.run("PRAGMA journal_mode = MEMORY");
    database.run("BEGIN EXCLUSIVE");
    return database;
  } catch (error) {
    database.close();
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "SQLITE_BUSY") throw new SnapshotError(`${file} cannot be locked: ${message}.`);
    throw new SnapshotError("Another scopelab is using it. Stop that one, or choose another file.");
  }
}

/** Never opens a file that exists: closing it again would drop this process's lock on it. */
function createIfAbsent(file: string): void {
  try {
    writeFileSync(file, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}
