import { type CommunityRouter, createCommunityRouter } from "./gate.ts";
import { addInfoRoute } from "./routes/info.ts";
import { addOAuthRoutes } from "./routes/oauth.ts";
import { addThirdPartyRoutes } from "./routes/third-party.ts";

export function buildCommunityRouter(): CommunityRouter {
  const router = createCommunityRouter();
  addOAuthRoutes(router);
  addInfoRoute(router);
  addThirdPartyRoutes(router);
  return router;
}
