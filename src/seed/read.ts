import { readFileSync, statSync } from "node:fs";
import { describeBytes, LIMITS } from "../limits.ts";
import { decodeText } from "../text/decode.ts";
import { findHazard } from "../text/json.ts";
import { SeedError } from "./issues.ts";
import type { ParsedSeed } from "./yaml-document.ts";

/** A seed as a file on disk, as the text of one, or as an object. */
export type SeedInput = { file: string } | { text: string } | { value: unknown };

const UNNAMED = "seed";

const FILE_ERRORS: Record<string, string> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "The file cannot be read: permission denied.",
};

export function fileError(file: string, message: string): SeedError {
  return new SeedError([{ severity: "error", file, message }]);
}

/** The one place that reads seed and Kickstart files, in any encoding. */
export function readTextFile(file: string): string {
  try {
    if (statSync(file).size <= LIMITS.documentBytes) return decodeText(readFileSync(file));
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw fileError(file, FILE_ERRORS[code] ?? message);
  }
  throw fileError(file, `The file is over the limit of ${describeBytes(LIMITS.documentBytes)}.`);
}

export async function parseSeed(input: SeedInput): Promise<ParsedSeed> {
  if ("value" in input) {
    const hazard = findHazard(input.value);
    if (hazard) throw fileError(UNNAMED, `The seed ${hazard}.`);
    const source = { file: UNNAMED, positionOf: () => undefined, textOf: () => undefined };
    return { value: input.value, source, issues: [] };
  }
  const { parseYaml } = await import("./yaml-document.ts");
  return "file" in input ? parseYaml(readTextFile(input.file), input.file) : parseYaml(input.text, UNNAMED);
}
