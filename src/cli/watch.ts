import type { Engine } from "../engine/engine.ts";
import type { Seeded } from "../engine/seeding.ts";
import { fileError, readTextFile } from "../seed/read.ts";
import { UsageError } from "./command.ts";
import { FilePoller } from "./file-poller.ts";

/** Reloads an engine's seed whenever one of its files is saved. */
export class SeedWatcher {
  readonly #files: readonly string[];
  readonly #load: () => Promise<Seeded>;
  readonly #poller: FilePoller;

  constructor(files: readonly (string | undefined)[], load: () => Promise<Seeded>) {
    this.#files = files.filter((file) => file !== undefined);
    if (this.#files.length === 0) {
      throw new UsageError(
        "--watch needs a file to watch. Give --seed or --kickstart; scopelab init writes a seed.",
      );
    }
    this.#load = load;
    this.#poller = new FilePoller(this.#files);
  }

  async run(engine: Engine): Promise<never> {
    for (;;) {
      await this.#poller.nextSave();
      await this.#reload(engine).catch(({ message }: Error) => {
        if (!this.#poller.hasMovedOn)
          console.error(`${message}\nscopelab: Not reloaded. The old state stays.`);
      });
    }
  }

  async #reload(engine: Engine): Promise<void> {
    this.#files.forEach(refuseBlank);
    const seeded = await this.#load();
    if (this.#poller.hasMovedOn) return;

    const names = this.#files.join(" and ");
    // Saving a comment, or undoing a broken edit, should not sign anyone out.
    if (seeded.fingerprint === engine.seeded.fingerprint) {
      return console.error(`scopelab: Reloaded ${names}. The seed is the same, so the state stays.`);
    }
    engine.reseed(seeded);
    await engine.durability?.flushed();
    console.error(`scopelab: Reloaded ${names}, and reset the state.`);
  }
}

/** A blank file is a valid seed, but far more often it is an editor between truncating and writing. */
function refuseBlank(file: string): void {
  if (readTextFile(file).trim() === "")
    throw fileError(file, "The file is empty. For an empty seed, write {}.");
}
