import { parseArgs } from "node:util";
import { didYouMean } from "../text/nearest.ts";

export interface Flag {
  /** The placeholder of its value in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
  readonly repeats?: true;
}

type ValueOf<F extends Flag> = F extends { repeats: true }
  ? string[]
  : F extends { value: string }
    ? string | undefined
    : boolean;
export type Values<Flags extends Record<string, Flag>> = { [Name in keyof Flags]: ValueOf<Flags[Name]> };

export interface Command<Flags extends Record<string, Flag> = Record<string, Flag>> {
  /** Such as `["METHOD", "PATH"]`. One in brackets is optional. */
  readonly operands?: readonly string[];
  readonly flags: Flags;
  /** Resolves to the exit code, or to nothing for 0. */
  run(values: Values<Flags>, operands: string[]): Promise<number | undefined>;
}

export function defineCommand<const Flags extends Record<string, Flag>>(
  command: Command<Flags>,
): Command<Flags> {
  return command;
}

/** The command was called wrongly: exit code 2. */
export class UsageError extends Error {}

/** The command could not do its work: exit code 1. */
export class RunError extends Error {}

export function variableOf(flag: string): string {
  return `SCOPELAB_${flag.toUpperCase().replaceAll("-", "_")}`;
}

/** Each flag is read from the arguments or, failing that, from its variable. */
export function parseCommandLine(
  command: Command,
  args: string[],
): { values: Values<Command["flags"]>; operands: string[] } {
  const given = parseFlags(command, args);
  const values: Record<string, unknown> = {};
  for (const [name, flag] of Object.entries(command.flags))
    values[name] = given.values[name] ?? readVariable(name, flag);

  const expected = command.operands ?? [];
  const absent = expected.slice(given.positionals.length).filter((operand) => !operand.startsWith("["));
  if (absent.length > 0) throw new UsageError(`Missing ${absent.join(" and ")}.`);
  if (given.positionals.length > expected.length)
    throw new UsageError(`Unexpected argument "${given.positionals[expected.length]}".`);
  return { values: values as Values<Command["flags"]>, operands: given.positionals };
}

function parseFlags(
  { flags }: Command,
  args: string[],
): { values: Record<string, unknown>; positionals: string[] } {
  const entries = Object.entries(flags).map(([name, { value, repeats = false }]) => {
    return [name, { type: value ? "string" : "boolean", multiple: repeats }];
  });
  try {
    return parseArgs({ args, options: Object.fromEntries(entries), allowPositionals: true });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const unknown = code === "ERR_PARSE_ARGS_UNKNOWN_OPTION" && /'(.*?)'/.exec(message)?.[1];
    if (!unknown) throw new UsageError(message);
    throw new UsageError(
      `Unknown flag ${unknown}.${didYouMean(
        unknown,
        Object.keys(flags).map((name) => `--${name}`),
      )}`,
    );
  }
}

function readVariable(name: string, { value, repeats }: Flag): unknown {
  const variable = variableOf(name);
  // Compose passes an unset variable on as an empty one.
  const text = process.env[variable] || undefined;
  if (repeats) return text === undefined ? [] : [text];
  if (value) return text;
  if (text === undefined || /^(0|false|no|off)$/i.test(text)) return false;
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  throw new UsageError(`${variable} must be true or false.`);
}
