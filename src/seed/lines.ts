import type { Position, SeedIssue } from "./issues.ts";

/** Finds the line and column of an offset. Most files have no issue, so the index is built on first use. */
export class Lines {
  readonly file: string;
  readonly #text: string;
  #starts: number[] | undefined;

  constructor(text: string, file: string) {
    this.#text = text;
    this.file = file;
  }

  positionAt(offset: number): Position {
    this.#starts ??= [0, ...Array.from(this.#text.matchAll(/\n/g), ({ index }) => index + 1)];
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#starts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - (this.#starts[low] as number) + 1 };
  }

  errorAt(offset: number, message: string): SeedIssue {
    return { severity: "error", file: this.file, ...this.positionAt(offset), message };
  }
}
