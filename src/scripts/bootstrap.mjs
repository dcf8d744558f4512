// Sets up a clone on a machine that has only Node: installs bun.lock with the pinned Bun, and with
// --package also builds the npm package. It is plain JavaScript because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BUN_PACKAGE = join(ROOT, "node_modules/bun");
const BUN = join(BUN_PACKAGE, "bin/bun.exe");
const PLACEHOLDER_BYTES = 4096;
const INSTALL = ["install", "--frozen-lockfile"];

/** @param {string} folder */
function manifestOf(folder) {
  const file = join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

/**
 * Output goes to stderr, since stdout is for the emulator's URL or the name that `npm pack` prints.
 * @param {string} command
 * @param {string[]} args
 */
function run(command, args) {
  const { status, error } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: ["ignore", 2, 2],
    env: { ...process.env, SCOPELAB_BOOTSTRAPPING: "1" },
    // On Windows npx is a batch file.
    shell: command === "npx" && process.platform === "win32",
  });
  if (error) console.error(`scopelab: cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** The `bun` package holds a placeholder until its install script has run, and users can turn those off. */
function replacePlaceholder() {
  if (statSync(BUN).size < PLACEHOLDER_BYTES) run(process.execPath, [join(BUN_PACKAGE, "install.js")]);
}

function install() {
  const pinned = manifestOf(ROOT).dependencies.bun;
  if (manifestOf(BUN_PACKAGE)?.version === pinned) {
    replacePlaceholder();
    run(BUN, INSTALL);
  } else {
    run("npx", ["--yes", "--allow-scripts=bun", `bun@${pinned}`, ...INSTALL]);
  }
  replacePlaceholder();
}

// `bun install` runs `prepare` too, whether a person or this script started it, and has no use for the package.
const isInsideBunInstall =
  process.env.SCOPELAB_BOOTSTRAPPING || process.env.npm_config_user_agent?.startsWith("bun/");

if (!process.argv.includes("--package")) {
  install();
} else if (!isInsideBunInstall) {
  install();
  run(BUN, ["src/scripts/package/build.ts"]);
}
