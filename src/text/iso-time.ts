const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i;

/**
 * Milliseconds since the epoch. A time without a zone is in UTC. It is stricter than Date.parse, which reads
 * "1" as a year and 30 February as a day in March.
 */
export function parseIsoTime(text: string): number | undefined {
  const [, day = "", time = "00:00", zone = "Z"] = ISO_TIME.exec(text) ?? [];
  const parsed = Date.parse(`${day}T${time}${zone.toUpperCase()}`);
  return !Number.isNaN(parsed) && new Date(day).toISOString().startsWith(day) ? parsed : undefined;
}
