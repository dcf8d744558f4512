import { chmodSync, copyFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "../../build.ts";
import { collectLicenses, LICENSES_FILE } from "./licenses.ts";

const ROOT = join(import.meta.dir, "../..");

/**
 * Fills `folder` with the container image's files: the binary, the C library that it links to, and licences.
 * It is a script, and not lines of the Dockerfile, so that a test can run the same files without Docker.
 */
export async function assembleImage(folder: string, binary: string): Promise<void> {
  const install = (source: string, path: string): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    copyFileSync(source, join(folder, path));
    chmodSync(join(folder, path), 0o755);
  };
  install(binary, "/usr/local/bin/scopelab");
  for (const [library] of (await Bun.$`ldd ${binary}`.text()).matchAll(/\/\S+/g)) install(library, library);
  await Bun.write(join(folder, "/usr/share/doc/scopelab", LICENSES_FILE), await collectLicenses(ROOT));
}

if (import.meta.main) await assembleImage(join(ROOT, "dist/image"), await build());
