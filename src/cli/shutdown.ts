/** Work that takes longer is dropped, which is safe: a snapshot survives being stopped at any point. */
const GRACE_MS = 500;

export type CleanUp = () => Promise<void>;

export function exitOnSignal(cleanUp: CleanUp): void {
  let isExiting = false;
  const exit = async (): Promise<void> => {
    // npm and a terminal can both pass on one Ctrl-C.
    if (isExiting) return;
    isExiting = true;
    await Promise.race([cleanUp(), Bun.sleep(GRACE_MS)]);
    process.exit(0);
  };
  process.on("SIGINT", exit).on("SIGTERM", exit);
}
