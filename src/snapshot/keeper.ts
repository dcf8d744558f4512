import { setImmediate as nextTurn } from "node:timers/promises";
import type { Durability, Engine } from "../engine/engine.ts";
import type { Seeded } from "../engine/seeding.ts";
import { Problem } from "../http/errors.ts";
import type { StoreObserver } from "../state/store.ts";
import type { Change } from "../state/table.ts";
import type { Warn } from "./format.ts";
import type { SavedState } from "./saved-state.ts";

/** Writes that share one flush, and so are all saved or all undone. */
class Batch {
  readonly changes: Change[] = [];
  readonly outcome = Promise.withResolvers<void>();
  replacesAll = false;

  constructor() {
    // Not every write has a request waiting on it.
    this.outcome.promise.catch(() => {});
  }
}

/** Saves an engine's writes in order, a batch at a time, and undoes those that the disk refuses. */
export class Keeper implements StoreObserver, Durability {
  lastLoss: Problem | undefined;
  readonly #engine: Engine;
  readonly #saved: SavedState;
  readonly #warn: Warn;
  #savedSeed: Seeded;
  #waiting: Batch | undefined;
  #flushing: Batch | undefined;
  #worker: Promise<void> | undefined;
  #isClosed = false;

  constructor(engine: Engine, saved: SavedState, warn: Warn) {
    this.#engine = engine;
    this.#saved = saved;
    this.#warn = warn;
    this.#savedSeed = engine.seeded;
  }

  changed(change: Change): void {
    this.#openBatch().changes.push(change);
  }

  replaced(): void {
    this.#openBatch().replacesAll = true;
  }

  flushed(): Promise<void> | undefined {
    return (this.#waiting ?? this.#flushing)?.outcome.promise;
  }

  /** Saves what is waiting and folds the log in. Any later write fails. */
  async close(): Promise<void> {
    while (this.#worker) await this.#worker;
    this.#isClosed = true;
    await this.#saved.finish();
  }

  #openBatch(): Batch {
    this.#waiting ??= new Batch();
    this.#worker ??= this.#work();
    return this.#waiting;
  }

  async #work(): Promise<void> {
    while (this.#waiting) {
      // The step that is writing ends first, and the requests that came with it join its batch.
      await nextTurn();
      const batch = this.#waiting;
      this.#waiting = undefined;
      this.#flushing = batch;
      await this.#save(batch).then(batch.outcome.resolve, (error) => this.#undo(batch, error));
      this.#flushing = undefined;
      if (this.#isClosed) continue;
      await this.#saved.foldIfDue().catch(({ message }: Error) => {
        this.#warn(`The snapshot's write log could not be folded in, and keeps growing. ${message}`);
      });
    }
    this.#worker = undefined;
  }

  async #save({ changes, replacesAll }: Batch): Promise<void> {
    if (this.#isClosed) throw new Error("scopelab is stopping.");
    if (!replacesAll && this.#saved.canAppend) return this.#saved.append(changes);
    const { seeded, state } = this.#engine;
    await this.#saved.replace(state);
    this.#savedSeed = seeded;
  }

  /** The waiting batch was built on the failed one, so it goes too. */
  async #undo(failed: Batch, { message }: Error): Promise<void> {
    const dependent = this.#waiting;
    this.#waiting = undefined;
    this.#rollBack();
    const loss = new Problem(
      "internal",
      `A write could not be saved to the snapshot, and was undone. ${message}`,
    );
    this.lastLoss = loss;
    this.#warn(loss.message);

    // If the disk refuses this as well, the next write tries again.
    if (!this.#isClosed) await this.#saved.mend().catch(() => {});
    failed.outcome.reject(loss);
    dependent?.outcome.reject(loss);
  }

  #rollBack(): void {
    const engine = this.#engine;
    engine.store.observer = undefined;
    engine.restore(this.#saved.state, this.#savedSeed);
    engine.store.observer = this;
  }
}
