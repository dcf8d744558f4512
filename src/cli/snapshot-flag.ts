import type { Engine } from "../engine/engine.ts";
import { SnapshotError } from "../snapshot/format.ts";
import { openSnapshot } from "../snapshot/open.ts";
import { printable } from "../text/printable.ts";
import { RunError, UsageError } from "./command.ts";
import type { CleanUp } from "./shutdown.ts";

function warn(message: string): void {
  console.error(`scopelab: warning: ${printable(message)}`);
}

/** Keeps the engine's state in `file`. Returns what to do at exit. */
export async function keepStateIn(engine: Engine, file: string): Promise<CleanUp> {
  if (file === "") throw new UsageError("--snapshot needs the name of a file.");
  const snapshot = await openSnapshot(engine, file, warn).catch((error: unknown) => {
    throw error instanceof SnapshotError ? new RunError(printable(error.message)) : error;
  });
  if (!engine.grewFromSeed) {
    const remedy = `To start over from the seed, POST /_emulator/reset, or stop scopelab and delete ${file}.`;
    warn(
      `The seed has changed since ${file} was made. The snapshot wins, so the change is not in use. ${remedy}`,
    );
  }
  return () =>
    snapshot.close().catch(({ message }: Error) => {
      warn(`The write log was not folded into ${file}. Keep the two together. ${message}`);
    });
}
