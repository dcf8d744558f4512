import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { shapeOf } from "../http/path-table.ts";

type Row = [method: string, path: string, scopes: string[], ...notFound: string[]];

/** The SDK numbers its methods in this order. */
const METHODS = ["GET", "POST", "PUT", "DELETE", "PATCH"];
const OPERATION =
  /^const _\w+ = \[(\d).*?Required Scopes: \[(.*?)\].*?URL: (\S+).*?^export (?:async )?function (\w+)/gms;

/** Reads the method, path and scopes of every operation out of the installed `@osdk/foundry`. */
export function renderCatalogue(): string {
  const root = Bun.resolveSync("@osdk/foundry", import.meta.dir);
  const { version, dependencies } = JSON.parse(
    readFileSync(join(dirname(root), "../../package.json"), "utf8"),
  );
  const packages = Object.keys(dependencies).filter((name) => name.startsWith("@osdk/foundry."));

  // @osdk/client brings newer copies of a few of the packages. An app may import either, so both are read.
  const rows = new Map<string, Row>();
  for (const name of packages.sort()) {
    for (const from of [import.meta.dir, dirname(root)]) {
      for (const row of readPackage(dirname(Bun.resolveSync(name, from)))) {
        const key = `${row[0]} ${shapeOf(row[1])}`;
        if (!rows.has(key)) rows.set(key, row);
      }
    }
  }
  return [
    `// Generated from the packages of @osdk/foundry@${version} by \`bun run generate\`. Do not edit.`,
    "// Method, path, required scopes, and the error for a missing resource if the SDK names one.",
    "export const OPERATIONS = [",
    ...Array.from(rows.values(), (row) => `  ${JSON.stringify(row)},`),
    "] as const;",
    "",
  ].join("\n");
}

function readPackage(folder: string): Row[] {
  const resources = join(folder, "public");
  if (!existsSync(resources)) return [];
  const errors = readFileSync(join(folder, "_errors.d.ts"), "utf8");
  const files = readdirSync(resources).filter((file) => file.endsWith(".js"));

  return files.sort().flatMap((file) => {
    const notFound = `${file.replace(".js", "")}NotFound`;
    const named = errors.includes(`errorName: "${notFound}"`) ? [notFound] : [];
    const operations = readFileSync(join(resources, file), "utf8").matchAll(OPERATION);
    return Array.from(operations, ([, method, scopes = "", path]): Row => {
      return [
        METHODS[Number(method)] as string,
        `/api${path}`,
        scopes.split(/[, ]+/).filter(Boolean),
        ...named,
      ];
    });
  });
}
