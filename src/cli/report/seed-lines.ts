import { stringify } from "yaml";
import type { ClientReport, Report, SeedPlace } from "../../engine/report-schema.ts";
import { OFFLINE_ACCESS } from "../../scopes/scope-list.ts";
import { printable } from "../../text/printable.ts";
import { NO_REQUESTS } from "./wording.ts";

/** FusionAuth provides these, and refuses them in an application's own list. */
const PROVIDED_SCOPES = ["openid", OFFLINE_ACCESS, "address", "email", "phone", "profile"];

/** Each client's minimal set, as the lines of a seed. */
export function renderSeedLines(report: Report): string {
  const comments = report.requests === 0 ? [NO_REQUESTS] : [];
  const sections: Record<string, Record<string, object[]>> = {};
  for (const client of report.clients) {
    const { client_id, minimal, seed: place } = client;
    if (!place) {
      comments.push(`${client_id} needs ${minimal.join(" ") || "no scopes"}.`);
    } else if (minimal.length === 0 && place.scopes_key === "allowed_scopes") {
      comments.push(
        `${client_id} needs no scopes. It is left out, because an empty allowed_scopes does not say that.`,
      );
    } else {
      const lists = sections[place.dialect] ?? {};
      sections[place.dialect] = {
        ...lists,
        [place.list]: [...(lists[place.list] ?? []), seedItem(client, place)],
      };
    }
  }
  const lines = Object.keys(sections).length > 0 ? [stringify(sections).trimEnd()] : [];
  return [...comments.map((comment) => `# ${printable(comment)}`), ...lines].join("\n");
}

function seedItem({ minimal, resources }: ClientReport, place: SeedPlace): object {
  const item = { [place.id_key]: place.id };
  if (place.as_records) {
    const names = minimal.filter((scope) => !PROVIDED_SCOPES.includes(scope));
    return { ...item, [place.scopes_key]: names.map((name) => ({ name })) };
  }
  if (place.scopes_key !== "operations") return { ...item, [place.scopes_key]: minimal };

  const { projects = [], ...ontology } = resources;
  return {
    ...item,
    operations: minimal.filter((scope) => scope !== OFFLINE_ACCESS),
    projects,
    resources: ontology,
  };
}
