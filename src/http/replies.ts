/** No body and no content type: FusionAuth's client fails on an empty reply that claims to be JSON. */
export function emptyResponse(status: number): Response {
  return new Response(null, { status });
}

const STATUSES_WITHOUT_BODY = new Set([204, 205, 304]);

/** A reply that a seed wrote out. */
export function cannedResponse(status: number, body: unknown): Response {
  const isEmpty = body === undefined || STATUSES_WITHOUT_BODY.has(status);
  return isEmpty ? emptyResponse(status) : Response.json(body, { status });
}

export function redirectResponse(
  location: string,
  params: Record<string, string | undefined> = {},
): Response {
  const url = new URL(location);
  for (const [name, value] of Object.entries(params)) {
    if (value !== undefined) url.searchParams.set(name, value);
  }
  return new Response(null, { status: 302, headers: { Location: url.href, "Cache-Control": "no-store" } });
}
