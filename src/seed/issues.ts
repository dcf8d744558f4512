import { didYouMean } from "../text/nearest.ts";

/** Where a value sits in a seed: keys and list positions. */
export type Path = readonly (string | number)[];

export interface Position {
  line: number;
  column: number;
}

export interface SeedIssue extends Partial<Position> {
  severity: "error" | "warning";
  file: string;
  message: string;
}

/** What the file can tell about a value, beyond the value itself. A seed given as an object tells nothing. */
export interface SeedSource {
  file: string;
  positionOf(path: Path, part: "key" | "value"): Position | undefined;
  /** A scalar as it was typed, such as `007` for the number 7. */
  textOf(path: Path): string | undefined;
}

export function formatIssue({ file, line, column, severity, message }: SeedIssue): string {
  const place = line === undefined ? file : `${file}:${line}:${column}`;
  return `${place}: ${severity}: ${message}`;
}

/** A seed or Kickstart file that cannot be used. Its message lists every issue, one to a line. */
export class SeedError extends Error {
  override readonly name = "SeedError";
  readonly issues: readonly SeedIssue[];

  constructor(issues: readonly SeedIssue[]) {
    super(issues.map(formatIssue).join("\n"));
    this.issues = issues;
  }
}

/** Collects everything that is wrong with one seed, so that all of it is reported together. */
export class Issues {
  readonly source: SeedSource;
  readonly #issues: SeedIssue[];
  readonly #claimed = new Map<string, Set<string>>();
  readonly #pathsInError = new Set<string>();

  constructor(source: SeedSource, found: readonly SeedIssue[] = []) {
    this.source = source;
    this.#issues = [...found];
  }

  /** Only a value's first error is kept: the later ones follow from it. */
  error(path: Path, message: string, part: "key" | "value" = "value"): void {
    const id = JSON.stringify(path);
    if (this.#pathsInError.has(id)) return;
    this.#pathsInError.add(id);
    this.#add("error", path, message, part);
  }

  warn(path: Path, message: string, part: "key" | "value" = "value"): void {
    this.#add("warning", path, message, part);
  }

  /** Claims `value` among all of its `kind`. Returns false, with an error, if it is already taken. */
  claim(path: Path, kind: string, value: string | number, { secret = false } = {}): boolean {
    const taken = this.#claimed.get(kind) ?? new Set<string>();
    this.#claimed.set(kind, taken);
    if (taken.has(String(value))) {
      this.error(path, `Duplicate ${kind}${secret ? "" : ` "${value}"`}.`);
      return false;
    }
    taken.add(String(value));
    return true;
  }

  /** Reports a reference to nothing. */
  unknown(path: Path, kind: string, name: string, known: Iterable<string>): void {
    this.error(path, `There is no ${kind} "${name}".${didYouMean(name, known)}`);
  }

  /** Returns the warnings, in the file's order, or throws if there is an error. */
  settle(): SeedIssue[] {
    const issues = this.#issues.toSorted(
      (a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
    if (issues.some(({ severity }) => severity === "error")) throw new SeedError(issues);
    return issues;
  }

  #add(severity: SeedIssue["severity"], path: Path, message: string, part: "key" | "value"): void {
    const position = this.source.positionOf(path, part);
    const located = position || path.length === 0 ? message : `${describePath(path)}: ${message}`;
    this.#issues.push({ severity, file: this.source.file, ...position, message: located });
  }
}

function describePath(path: Path): string {
  // The keys of `tokens` are bearer tokens, which stay out of logs.
  const steps = path[0] === "tokens" && path.length > 1 ? path.with(1, "*") : path;
  const written = steps.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  return written.join("").slice(1);
}
