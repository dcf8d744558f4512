/** Escapes all but printable ASCII, so that users' text cannot break a header or forge a log line. */
export function printable(text: string): string {
  return text.replace(/[^\x20-\x7e]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
