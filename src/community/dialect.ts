import type { Dialect } from "../engine/dialect.ts";
import { emptyResponse } from "../http/replies.ts";
import { createRouter } from "../http/router.ts";

export const community = {
  name: "community",
  owns: (path: string) => /^\/api\.ashx(\/|$)/i.test(path),
  router: async () => createRouter(),
  errorResponse: ({ status }: { status: number }) => emptyResponse(status),
  tables: [],
  loadSeed() {},
} as unknown as Dialect<unknown>;
