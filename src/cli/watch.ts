import type { Engine } from "../engine/engine.ts";
import type { Seeded } from "../engine/seeding.ts";
import { unique } from "../scopes/scope-list.ts";
import { SeedError } from "../seed/issues.ts";
import { fileError, readTextFile } from "../seed/read.ts";
import { UsageError } from "./command.ts";
import { FilePoller } from "./file-poller.ts";

/** Reloads an engine's seed whenever one of its files is saved. */
export class SeedWatcher {
  readonly #files: readonly string[];
  readonly #load: () => Promise<Seeded>;
  #poller: FilePoller;
  #includedFiles: readonly string[] = [];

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
    this.#alsoWatch(engine.seeded.includedFiles);
    for (;;) {
      await this.#poller.nextSave();
      await this.#reload(engine).catch((error: Error) => {
        if (this.#poller.hasMovedOn) return;
        if (error instanceof SeedError) this.#alsoWatch(error.issues.map(({ file }) => file));
        console.error(`${error.message}\nscopelab: Not reloaded. The old state stays.`);
      });
    }
  }

  /** What a Kickstart file includes is known only once it has been read. */
  #alsoWatch(files: readonly string[] = []): void {
    const includedFiles = unique([...this.#includedFiles, ...files]).filter(
      (file) => !this.#files.includes(file),
    );
    if (includedFiles.length === this.#includedFiles.length) return;
    const poller = new FilePoller([...this.#files, ...includedFiles]);
    // The new poller would miss a save that the old one has yet to report.
    if (this.#poller.hasMovedOn) return;
    this.#includedFiles = includedFiles;
    this.#poller = poller;
  }

  async #reload(engine: Engine): Promise<void> {
    this.#files.forEach(refuseBlank);
    const seeded = await this.#load();
    if (this.#poller.hasMovedOn) return;
    this.#alsoWatch(seeded.includedFiles);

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
