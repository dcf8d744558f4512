import { isUtf8 } from "node:buffer";

/**
 * Reads a text file however it was saved: UTF-8 or UTF-16, with or without a byte-order mark, or
 * Windows-1252, which is assumed for unmarked bytes that are not UTF-8. Line ends become `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  return normalizeText(new TextDecoder(detectEncoding(bytes) as "utf-8").decode(bytes));
}

/** Drops byte-order marks, which tools stack up and `readFileSync` keeps, and makes each line end `\n`. */
export function normalizeText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/** Only `windows-1252` is a guess. */
export function detectEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "windows-1252" {
  const isMarkedUtf8 = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return detectUtf16(bytes) ?? (isMarkedUtf8 || isUtf8(bytes) ? "utf-8" : "windows-1252");
}

/** Without a mark, the first character gives it away: YAML and JSON open with ASCII, half of it a zero. */
function detectUtf16([first, second]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return undefined;
}
