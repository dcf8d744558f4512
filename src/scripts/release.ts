import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "../../build.ts";
import { collectLicenses, LICENSES_FILE } from "./licenses.ts";

const ROOT = join(import.meta.dir, "../..");

export const TARGETS = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-x64",
  "darwin-arm64",
  "windows-x64",
];

/** Replaces `folder` with an archive for each target, and a SHA256SUMS that `sha256sum --check` reads. */
export async function release(folder: string, targets: readonly string[]): Promise<void> {
  const unknown = targets.find((target) => !TARGETS.includes(target));
  if (unknown) throw new Error(`Unknown target "${unknown}". The targets are ${TARGETS.join(", ")}.`);

  const staging = join(folder, "staging");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(staging, { recursive: true });
  await Bun.write(join(staging, LICENSES_FILE), await collectLicenses(ROOT));

  let checksums = "";
  for (const target of targets) {
    const program = target.startsWith("windows") ? "scopelab.exe" : "scopelab";
    // No version in the name, so that a link to the latest release never changes.
    const archive = `scopelab-${target}.tar.gz`;
    await build({ outfile: join(staging, program), target: `bun-${target}` });
    await Bun.$`tar -czf ${archive} -C staging ${program} ${LICENSES_FILE}`.cwd(folder);

    const bytes = await Bun.file(join(folder, archive)).bytes();
    checksums += `${Bun.SHA256.hash(bytes, "hex")}  ${archive}\n`;
    console.log(`Wrote ${join(folder, archive)} (${Math.round(bytes.length / 1e6)} MB)`);
  }
  await Bun.write(join(folder, "SHA256SUMS"), checksums);
  rmSync(staging, { recursive: true });
}

if (import.meta.main) {
  const named = process.argv.slice(2);
  await release(join(ROOT, "dist/release"), named.length > 0 ? named : TARGETS);
}
