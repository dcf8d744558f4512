import { type JournalEntry, type JournalRow, presentRow } from "../engine/journal.ts";
import { printable } from "../text/printable.ts";

export const LOG_FORMATS = ["pretty", "json", "off"] as const;

/** Logs go to stderr, so that stdout holds only the banner. */
export function createLogger(format: (typeof LOG_FORMATS)[number]): ((row: JournalRow) => void) | undefined {
  if (format === "off") return undefined;
  const render = format === "json" ? JSON.stringify : renderPretty;
  return (row) => process.stderr.write(`${render(presentRow(row))}\n`);
}

function renderPretty({ status, method, path, client_id, username, decision }: JournalEntry): string {
  const caller = [client_id, username].filter(Boolean).join(" as ");
  const label = [decision.outcome === "waived" && "waived", decision.layer].filter(Boolean).join(", ");
  const reason = label ? `[${label}] ${decision.reason}` : decision.reason;
  const details = [reason, decision.fix].flatMap((line) => (line ? [`    ${line}`] : []));
  return [`${status} ${method} ${path}  ${caller}`.trimEnd(), ...details].map(printable).join("\n");
}
