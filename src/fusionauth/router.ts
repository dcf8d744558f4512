import { createFusionAuthRouter, type FusionAuthRouter } from "./gate.ts";
import { addScopeRoutes } from "./routes/scopes.ts";

export function buildFusionAuthRouter(): FusionAuthRouter {
  const router = createFusionAuthRouter();
  addScopeRoutes(router);
  return router;
}
