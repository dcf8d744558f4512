import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

/** Top to bottom. A file may import from its own part and from any lower row, so dialects never meet. */
const LAYERS = [
  ["scripts"],
  ["cli"],
  ["index.ts"],
  ["emulator.ts"],
  ["client"],
  ["app.ts", "serve.ts"],
  ["dialects.ts"],
  ["foundry", "fusionauth", "community"],
  ["control", "openapi"],
  ["snapshot"],
  ["engine"],
  ["oauth"],
  ["http"],
  ["seed"],
  ["scopes"],
  ["state"],
  ["text"],
  ["limits.ts", "version.ts", "assets.d.ts"],
];

const IMPORT = /(?:\bfrom|\bimport\(?)\s*"(\.[^"]+)"/g;
const TYPE_ONLY = /^(?:import|export) type [^;]+;/gm;

const partOf = (file: string): string => file.split(/[\\/]/)[0] as string;
const rowOf = (part: string): number => LAYERS.findIndex((row) => row.includes(part));

/** Each import under `root` that breaks a rule, in words. */
export function findBadImports(root: string): string[] {
  return [...new Bun.Glob("**/*.ts").scanSync(root)].sort().flatMap((file) => {
    const part = partOf(file);
    if (rowOf(part) < 0) return [`${file}: ${part} is in no layer.`];

    const source = readFileSync(join(root, file), "utf8");
    const foreignParts = (text: string): string[] =>
      Array.from(text.matchAll(IMPORT), ([, path = ""]) =>
        partOf(relative(root, join(root, dirname(file), path))),
      ).filter((target) => target !== part && target !== "..");

    const upward = foreignParts(source).filter((target) => rowOf(target) <= rowOf(part));
    // The client runs under Node, where the rest cannot.
    const bunOnly = part === "client" ? foreignParts(source.replace(TYPE_ONLY, "")) : [];
    return [
      ...upward.map((target) => `${file} imports ${target}, which is not below it.`),
      ...bunOnly.map((target) => `${file} imports more than types from ${target}.`),
    ];
  });
}

if (import.meta.main) {
  const faults = findBadImports(join(import.meta.dir, ".."));
  console.log(faults.join("\n") || "Every import points down.");
  process.exitCode = faults.length > 0 ? 1 : 0;
}
