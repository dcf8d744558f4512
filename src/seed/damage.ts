import { SeedError, type SeedIssue } from "./issues.ts";
import type { Lines } from "./lines.ts";

/** UTF-8's pairs, or another script's words, as Windows-1252 shows them. Western text has neither. */
const GARBLED = /[ÂÃÄÅ]\P{ASCII}|\P{ASCII}{3}/u;

const EMPTY = "The file is empty, so nothing is seeded. Write {} if you mean that.";
const LOST = "A character here was lost in a change of encoding. Type it again, and save as UTF-8.";
const MISREAD = "This file is not UTF-8, and read as Windows-1252 it looks garbled here. Save it as UTF-8.";

/** Warns of what may have happened to a file on its way here, and throws if it is no text at all. */
export function findDamage(text: string, lines: Lines, isEncodingGuessed: boolean): SeedIssue[] {
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw new SeedError([lines.errorAt(zero, "This is not text in UTF-8, UTF-16 or Windows-1252.")]);
  }
  const warning = (offset: number, message: string): SeedIssue[] =>
    offset < 0 ? [] : [{ ...lines.errorAt(offset, message), severity: "warning" }];
  if (text.trim() === "") return warning(0, EMPTY);
  return isEncodingGuessed ? warning(text.search(GARBLED), MISREAD) : warning(text.indexOf("\ufffd"), LOST);
}
