import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { collectLicenses, LICENSES_FILE } from "../licenses.ts";
import { buildDeclarations } from "./declarations.ts";

const ROOT = join(import.meta.dir, "../../..");
const OUT = join(ROOT, "dist/package");

/** `using` needs this library, which a user's tsconfig may not name. */
const DISPOSABLE = '/// <reference lib="esnext.disposable" />\n';

const source = (file: string): string => join(ROOT, "src", file);

/** Libraries and assets are bundled, so that Bun is the package's only dependency. */
async function bundleForBun(): Promise<void> {
  await Bun.build({
    entrypoints: [source("index.ts"), source("cli/main.ts")],
    outdir: join(OUT, "bun"),
    // One flat folder, because an asset's path is relative to the module that imports it.
    naming: "[name].js",
    target: "bun",
    splitting: true,
    minify: true,
  });
  await Bun.write(join(OUT, "bun/bunfig.toml"), "# Read in place of the user's bunfig.toml.\n");
}

async function bundleForNode(): Promise<void> {
  const bundles = [
    { entry: "scripts/package/node-index.ts", naming: "index.js", format: "esm" },
    { entry: "scripts/package/node-index.ts", naming: "index.cjs", format: "cjs" },
    { entry: "cli/launcher/launcher.ts", naming: "launcher.js", format: "esm" },
  ] as const;
  for (const { entry, ...options } of bundles)
    await Bun.build({ entrypoints: [source(entry)], outdir: join(OUT, "node"), target: "node", ...options });
  chmodSync(join(OUT, "node/launcher.js"), 0o755);
}

/** Twice, because TypeScript lets a CommonJS file import only declarations that are CommonJS too. */
async function writeDeclarations(): Promise<void> {
  for (const [module, text] of await buildDeclarations(ROOT)) {
    const header = module === "index.ts" ? DISPOSABLE : "";
    for (const kind of ["", "c"]) {
      const file = join(OUT, "types", module.replace(/\.ts$/, `.d.${kind}ts`));
      await Bun.write(file, header + text.replace(/("\.[^"]+)\.ts"/g, `$1.${kind}js"`));
    }
  }
}

rmSync(OUT, { recursive: true, force: true });
await bundleForBun();
await bundleForNode();
await writeDeclarations();
await Bun.write(join(OUT, LICENSES_FILE), await collectLicenses(ROOT));
console.log(`Wrote ${OUT}`);
