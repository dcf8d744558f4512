import type { ControlRouter } from "./gate.ts";

export function addSnapshotRoutes(_router: ControlRouter): void {}
