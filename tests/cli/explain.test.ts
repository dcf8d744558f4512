import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { emptyFolder, run } from "../support/binary.ts";
import { CURRENT_USER } from "../support/foundry.ts";
import { ALL_DIALECTS_SEED, BUDGET_APP } from "../support/platforms.ts";

const seed = join(emptyFolder(), "seed.json");
writeFileSync(seed, JSON.stringify(ALL_DIALECTS_SEED));
const THREADS = "/api.ashx/v2/forums/threads.json";

test.each([
  [`GET ${CURRENT_USER}`, 0, "needs api:admin-read"],
  ["post /v2/ontologies/hr/actions/hire/apply", 0, "needs api:ontologies-read and api:ontologies-write"],
  [
    "GET https://stack.example/api/v2/datasets/ri.1?preview=true",
    0,
    "GET /api/v2/datasets/{datasetRid}\n  needs api:datasets-read",
  ],
  ["GET /api/v2/dataset/ri.1", 1, "The nearest: GET /api/v2/datasets/{datasetRid}"],
  [`PUT ${CURRENT_USER}`, 1, "This path takes GET"],
  [`GET /api/application/${BUDGET_APP}/scope`, 0, "needs an API key"],
  [`GET ${THREADS}`, 0, "needs forums.threads.readonly"],
  [`GET ${CURRENT_USER} --client etl`, 0, "  allowed"],
  [`GET ${CURRENT_USER} --client etl --scope api:datasets-read`, 1, "refused by token: needs api:admin-read"],
  ["GET /api/v2/ontologies --client etl", 1, "refused by client: needs api:ontologies-read"],
  [
    "GET /api/v2/ontologies --client etl --scope api:ontologies-read",
    1,
    "etl gets no token\n  refused by client",
  ],
  [`GET ${THREADS} --client forum-app`, 0, "  allowed"],
  [`GET ${THREADS} --client forum-app --scope forums.threads.modify`, 1, "refused by token"],
  [`GET ${THREADS} --client etl`, 1, "refused by credential: The token belongs to the foundry dialect"],
  [`GET ${CURRENT_USER} --client forum-app`, 1, "The token belongs to the community dialect"],
  ["GET /api.ashx/v2/forums/9.json --client forum-app", 0, "only scopes were checked"],
  [`GET /oauth2/userinfo --client ${BUDGET_APP} --scope openid`, 0, "  allowed"],
  [`GET /oauth2/userinfo --client ${BUDGET_APP} --scope accounts:read`, 1, "needs openid"],
])("explain %s", async (line, code, said) => {
  expect(await run(["explain", ...line.split(" "), "--seed", seed])).toEqual({
    code,
    stdout: expect.stringContaining(said),
    stderr: "",
  });
});

test.each([
  ["GET", "Missing PATH"],
  ["FETCH /x", "METHOD must be"],
  [`GET ${CURRENT_USER} --scope a`, "need --client"],
  [`GET ${CURRENT_USER} --client etk`, 'Did you mean "etl"'],
])("explain %s is wrong usage", async (line, cause) => {
  expect(await run(["explain", ...line.split(" "), "--seed", seed])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});
