import { type Static, Type } from "@sinclair/typebox";
import type { FoundryRouter } from "../../gate.ts";
import { type Ontology, ontologies } from "../tables.ts";
import { viewOf } from "../view.ts";

const OntologySchema = Type.Object({
  apiName: Type.String(),
  displayName: Type.String(),
  description: Type.String(),
  rid: Type.String(),
});

export function addOntologyRoutes(router: FoundryRouter): void {
  router
    .get(
      "/api/v2/ontologies",
      ({ call }) => ({ data: call.store.table(ontologies).all().map(presentOntology) }),
      {
        scopes: ["api:ontologies-read"],
        response: Type.Object({ data: Type.Array(OntologySchema) }),
        detail: { summary: "List ontologies" },
      },
    )
    .get("/api/v2/ontologies/:ontology", (context) => presentOntology(viewOf(context).ontology), {
      scopes: ["api:ontologies-read"],
      response: OntologySchema,
      detail: { summary: "Get an ontology" },
    });
}

function presentOntology({
  api_name,
  display_name,
  description,
  rid,
}: Ontology): Static<typeof OntologySchema> {
  return { apiName: api_name, displayName: display_name, description, rid };
}
