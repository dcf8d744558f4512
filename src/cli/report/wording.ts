import type { CallCount, ClientReport, Report } from "../../engine/report-schema.ts";

export const NO_REQUESTS = "No requests have been made, so there is nothing to report.";

function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeCall({ method, path, count }: CallCount): string {
  return count === 1 ? `${method} ${path}` : `${method} ${path} (${count})`;
}

export function describeTraffic({ dialect, requests }: ClientReport): string {
  return `${dialect}, ${countOf(requests, "request")}`;
}

/** Each resource that the client touched, as its status, kind and name. */
export function resourceRows({ resources, missing_resources }: ClientReport): [string, string, string][] {
  return Object.entries(resources).flatMap(([kind, names]) =>
    names.map((name): [string, string, string] => [
      missing_resources[kind]?.includes(name) ? "missing" : "used",
      kind,
      name,
    ]),
  );
}

export function footnotes({ clients, learn }: Report): string[] {
  const notes: string[] = [];
  if (clients.some((client) => client.unobserved.length > 0)) {
    notes.push("Unobserved: scopelab cannot see where the scope is used, so it stays in the minimal set.");
  }
  if (learn) notes.push("Learn mode is on: calls that lacked a scope went through.");
  return notes;
}
