import type { ControlRouter } from "../gate.ts";

export function addConsoleRoutes(_router: ControlRouter): void {}
