import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadSeed } from "../../src/app.ts";
import { SeedError } from "../../src/seed/issues.ts";
import { emptyFolder } from "../support/binary.ts";

/** Loads YAML or JSON text, an object, or the bytes of a file. */
export function load(seed) {
  if (seed instanceof Uint8Array) return loadSeed({ seed: { file: saved(seed) } });
  return loadSeed({ seed: typeof seed === "string" ? { text: seed } : { value: seed } });
}

/** The seed as it was understood. */
export async function read(seed) {
  return (await load(seed)).seed;
}

/** Each error and warning of a seed that must be refused, as `line:column message`. */
export async function errorsOf(seed) {
  const error = await load(seed).catch((thrown) => thrown);
  if (!(error instanceof SeedError)) throw new Error("The seed was not refused.", { cause: error });
  return error.issues.map(describe);
}

export async function warningsOf(seed) {
  return (await load(seed)).warnings.map(describe);
}

export function saved(content, name = "seed.yaml") {
  const file = join(emptyFolder(), name);
  writeFileSync(file, content);
  return file;
}

/** A seed with one client, whose `lines` start at 4:7. */
export function withClient(...lines) {
  return `foundry:\n  oauth_clients:\n    - client_id: app\n${lines.map((line) => `      ${line}\n`).join("")}`;
}

/** A seed with one stub, at `STUB_PATH`, whose body starts at 5:13. */
export function withBody(body) {
  return `foundry:\n  stubs:\n    - method: GET\n      path: ${STUB_PATH}\n      body: ${body}\n`;
}

export const STUB_PATH = "/api/v2/datasets/{datasetRid}";

function describe({ line, column, message }) {
  return line === undefined ? message : `${line}:${column} ${message}`;
}
