import { Problem } from "../../http/errors.ts";
import { type ControlCall, type ControlRouter, refuseForeignOrigin, requireOperator } from "../gate.ts";
import { ClientListSchema, listClients } from "./clients.ts";

/** Imported on first use, since most callers of the control API never open it. */
async function consolePage(status: 200 | 401): Promise<Response> {
  return (await import("./page.ts")).consoleResponse(status);
}

/** A browser cannot add a header to a navigation. So the page, which holds no data, asks for the token. */
function statusFor(call: ControlCall): 200 | 401 {
  refuseForeignOrigin(call);
  try {
    requireOperator(call);
    return 200;
  } catch (error) {
    if (!(error instanceof Problem && error.kind === "unauthorized")) throw error;
    call.failure = error.message;
    return 401;
  }
}

export function addConsoleRoutes(router: ControlRouter): void {
  router
    .get("/_emulator/", ({ call }) => consolePage(statusFor(call)), {
      public: true,
      detail: {
        summary: "Open the console",
        description: "Without a control token that is needed, it is 401 and the page asks for the token.",
      },
    })
    .get("/_emulator/console/clients", ({ call }) => listClients(call.runtime), {
      operator: true,
      response: ClientListSchema,
      detail: { summary: "List the clients and users that the console offers" },
    });
}
