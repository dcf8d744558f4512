import { type Change, Table, type TableDefinition } from "./table.ts";

/** The rows of every table at one moment, by table name. */
export type Contents = ReadonlyMap<string, ReadonlyMap<string, unknown>>;

export interface StoreObserver {
  changed(change: Change): void;
  /** Everything was replaced at once: a reset, a new seed or an imported snapshot. */
  replaced(): void;
}

/** All the state of one emulator. */
export class Store {
  observer?: StoreObserver;
  readonly definitions: readonly TableDefinition[];
  readonly #tables = new Map<string, Table<unknown>>();

  constructor(definitions: readonly TableDefinition[]) {
    this.definitions = definitions;
    const onChange = (change: Change): void => this.observer?.changed(change);
    for (const definition of definitions) this.#tables.set(definition.name, new Table(definition, onChange));
  }

  table<Row>(definition: TableDefinition<Row>): Table<Row> {
    const table = this.#tables.get(definition.name);
    if (!table) throw new Error(`Table ${definition.name} is not in its dialect's list of tables.`);
    return table as Table<Row>;
  }

  contents(): Contents {
    return new Map(Array.from(this.#tables, ([name, table]) => [name, table.freeze()]));
  }

  replace(contents: Contents): void {
    this.#adopt(contents, [...this.#tables.values()]);
  }

  /** Like `replace`, but tables marked `survivesReset` keep their rows. */
  resetTo(contents: Contents): void {
    const tables = [...this.#tables.values()].filter((table) => !table.definition.survivesReset);
    this.#adopt(contents, tables);
  }

  #adopt(contents: Contents, tables: Table<unknown>[]): void {
    for (const table of tables) table.adopt(contents.get(table.definition.name) ?? new Map());
    this.observer?.replaced();
  }
}
