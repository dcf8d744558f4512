// What `import "scopelab"` gives under Node: the same names as src/index.ts, so that one set of types fits both.
export * from "../../client/index.ts";
export { SeedError } from "../../seed/issues.ts";

export async function createEmulator(): Promise<never> {
  throw new Error(
    "createEmulator needs Bun, and this is Node. Start the `scopelab` command, and call connect(url) instead.",
  );
}
