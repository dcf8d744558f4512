import { ControlError } from "../../client/transport.ts";
import { defineCommand, RunError } from "../command.ts";
import { connectTo, remoteFlags, urlOf } from "../remote.ts";

export const command = defineCommand({
  flags: remoteFlags,

  async run(flags) {
    const { status, version } = await connectTo(flags).health().catch(withTlsHint);
    if (status !== "ok") throw new RunError(`${urlOf(flags)} answered, and not as scopelab does.`);
    console.log(`ok: scopelab ${version} at ${urlOf(flags)}`);
    return undefined;
  },
});

/** Plain http to a TLS port only gets the connection closed, which says nothing of the cause. */
function withTlsHint(error: unknown): never {
  const code = error instanceof ControlError && (error.cause as NodeJS.ErrnoException | undefined)?.code;
  if (!code || !/ECONNRESET|CERT|VERIFY/.test(code)) throw error;
  throw new RunError(
    `${(error as Error).message}\nIf it serves https, give its certificate with --tls-cert.`,
  );
}
