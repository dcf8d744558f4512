import { defineCommand, RunError } from "../command.ts";
import { connectTo, remoteFlags, urlOf } from "../remote.ts";

export const command = defineCommand({
  flags: remoteFlags,

  async run(flags) {
    const { status, version } = await connectTo(flags).health();
    if (status !== "ok") throw new RunError(`${urlOf(flags)} answered, and not as scopelab does.`);
    console.log(`ok: scopelab ${version} at ${urlOf(flags)}`);
    return undefined;
  },
});
