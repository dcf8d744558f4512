import { createEngine } from "../../app.ts";
import type { Engine } from "../../engine/engine.ts";
import { isLoopback } from "../../http/loopback.ts";
import { ListenError, type Listener, type ListenOptions, listen } from "../../serve.ts";
import { randomSecret } from "../../state/ids.ts";
import { renderBanner } from "../banner.ts";
import { defineCommand, RunError } from "../command.ts";
import { createLogger, LOG_FORMATS } from "../log.ts";
import { DEFAULT_PORT } from "../remote.ts";
import { loadFromFlags, seedFlags } from "../seed-flags.ts";
import { parseBaseUrl, parseChoice, parsePort } from "../values.ts";

export const command = defineCommand({
  flags: {
    ...seedFlags,
    port: { value: "N", help: `The port; 0 picks one (default: the seed's, or ${DEFAULT_PORT})` },
    host: { value: "HOST", help: "The address to bind (default: loopback, IPv4 and IPv6)" },
    "public-url": { value: "URL", help: "The URL that browsers use, if it is not the one that apps use" },
    "control-token": { value: "TOKEN", help: "Guards /_emulator; generated if the host is not loopback" },
    learn: { help: "Let calls that lack only a scope through, and report the scope as missing" },
    log: { value: "FORMAT", help: `${LOG_FORMATS.join(", ")} (default: pretty), on stderr` },
  },

  async run(flags) {
    const { host, learn } = flags;
    const port = flags.port === undefined ? undefined : parsePort(flags.port);
    const publicUrl = flags["public-url"] && parseBaseUrl("public-url", flags["public-url"]);
    const log = createLogger(parseChoice("log", flags.log ?? "pretty", LOG_FORMATS));
    const needsToken = host !== undefined && !isLoopback(host) && !flags["control-token"];
    const generatedControlToken = needsToken ? randomSecret() : undefined;

    const seeded = await loadFromFlags(flags);
    const controlToken = flags["control-token"] || generatedControlToken;
    const engine = createEngine(seeded, { learn, publicUrl, log, controlToken });
    const listener = listenOrFail(engine, { host, port: port ?? seeded.seed.foundry?.port ?? DEFAULT_PORT });

    exitOnSignal(() => listener.stop());
    const usesDefaultSeed = flags.seed === undefined;
    console.log(renderBanner(engine, { url: listener.url, usesDefaultSeed, generatedControlToken }));
    return undefined;
  },
});

function listenOrFail(engine: Engine, options: ListenOptions): Listener {
  try {
    return listen(engine, options);
  } catch (error) {
    throw error instanceof ListenError ? new RunError(error.message) : error;
  }
}

function exitOnSignal(cleanUp: () => Promise<void>): void {
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, async () => {
      await cleanUp();
      process.exit(0);
    });
  }
}
