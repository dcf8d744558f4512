import { Type } from "@sinclair/typebox";
import { type FaultRequest, FaultRequestSchema, FaultSchema } from "../engine/faults.ts";
import { Problem } from "../http/errors.ts";
import { emptyResponse } from "../http/replies.ts";
import type { ControlRouter } from "./gate.ts";

/** Overriding these would break the connection, where a fault should only fail one call. */
const FRAMING_HEADERS = ["content-length", "transfer-encoding"];

export function addFaultRoutes(router: ControlRouter): void {
  router
    .get("/_emulator/faults", ({ call }) => ({ faults: call.runtime.faults.list() }), {
      operator: true,
      response: Type.Object({ faults: Type.Array(FaultSchema) }),
      detail: { summary: "List the active faults" },
    })
    .post("/_emulator/faults", ({ call, body }) => call.runtime.faults.add(checkFault(body)), {
      operator: true,
      body: FaultRequestSchema,
      response: FaultSchema,
      detail: { summary: "Fail or delay matching calls" },
    })
    .delete(
      "/_emulator/faults",
      ({ call }) => {
        call.runtime.faults.clear();
        return emptyResponse(204);
      },
      { operator: true, detail: { summary: "Remove every fault" } },
    );
}

function checkFault(fault: FaultRequest): FaultRequest {
  if (fault.status === undefined && fault.delay_ms === undefined && fault.headers === undefined) {
    throw new Problem("invalid_body", "A fault needs a status, a delay_ms or headers.");
  }
  for (const [name, value] of Object.entries(fault.headers ?? {})) {
    if (!isSendable(name, String(value)))
      throw new Problem("invalid_body", `The header ${name} cannot be sent.`);
  }
  return fault;
}

function isSendable(name: string, value: string): boolean {
  try {
    return new Headers([[name, value]]).has(name) && !FRAMING_HEADERS.includes(name.toLowerCase());
  } catch {
    return false;
  }
}
