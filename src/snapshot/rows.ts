import { type TypeCheck, TypeCompiler } from "@sinclair/typebox/compiler";
import type { Store } from "../state/store.ts";
import type { Table, TableDefinition } from "../state/table.ts";
import { findHazard } from "../text/json.ts";
import { describeMismatch, findMismatch } from "../text/schema-errors.ts";
import { SnapshotError } from "./format.ts";

/** Each schema is compiled on its first row, once for all the emulators in the process. */
const compiled = new WeakMap<TableDefinition, TypeCheck<TableDefinition["schema"]>>();

export function tableNamed(store: Store, name: string): Table<unknown> {
  const definition = store.definitions.find((candidate) => candidate.name === name);
  if (definition) return store.table(definition);
  throw new SnapshotError(`It has the unknown table "${name}". A later release may have written it.`);
}

/** The one test of a row, on its way to disk and on its way back. */
export function checkRow(definition: TableDefinition, row: unknown, position?: number): void {
  const complaint = findHazardousField(row) ?? findWrongField(definition, row);
  if (!complaint) return;
  const which = position === undefined ? "A row" : `Row ${position + 1}`;
  throw new SnapshotError(`${which} of ${definition.name} is not valid. ${complaint}`);
}

/** The nesting limit applies to each field, so that whatever a request or a seed could store fits. */
function findHazardousField(row: unknown): string | undefined {
  if (typeof row !== "object" || row === null) return undefined;
  if (Object.hasOwn(row, "__proto__")) return `It ${findHazard(row)}.`;
  for (const [field, value] of Object.entries(row)) {
    const hazard = findHazard(value);
    if (hazard) return `The field ${field} ${hazard}.`;
  }
  return undefined;
}

function findWrongField(definition: TableDefinition, row: unknown): string | undefined {
  const check = compiled.get(definition) ?? TypeCompiler.Compile(definition.schema);
  compiled.set(definition, check);
  const mismatch = check.Check(row) ? undefined : findMismatch(definition.schema, row);
  return mismatch && describeMismatch(mismatch, "It");
}
