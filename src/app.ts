import defaultSeed from "../seeds/default.yaml";
import { controlSurface } from "./control/surface.ts";
import { DIALECTS, type Seed, SeedSchema } from "./dialects.ts";
import { type Blueprint, Engine, type Settings } from "./engine/engine.ts";
import { type Seeded, seedRows } from "./engine/seeding.ts";
import { swaggerSurface } from "./openapi/surface.ts";
import { parseSeed, type SeedInput } from "./seed/read.ts";

const control = controlSurface(async () => {
  const { buildControlRouter } = await import("./control/router.ts");
  const { addFoundryControlRoutes } = await import("./foundry/control-routes.ts");
  return buildControlRouter([addFoundryControlRoutes]);
});

const blueprint: Blueprint = {
  dialects: DIALECTS,
  ownSurfaces: [control, swaggerSurface],
  loadSeed: (seed) => loadSeed({ seed }),
};

export interface SeedSources {
  /** Default: the embedded seed, which the bundler has already parsed. */
  seed?: SeedInput;
}

/** Reads and checks all that an emulator starts from, or throws a SeedError. */
export async function loadSeed({ seed = { value: defaultSeed } }: SeedSources): Promise<Seeded<Seed>> {
  return seedRows(SeedSchema, DIALECTS, await parseSeed(seed));
}

export function createEngine(seeded: Seeded, settings?: Settings): Engine {
  return new Engine(blueprint, seeded, settings);
}
