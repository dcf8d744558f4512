import type { Call } from "./call.ts";

/** What follows `scheme` in the Authorization header. Schemes match in any letter case (RFC 9110 §11.1). */
export function readAuthorization(call: Call, scheme: string): string | undefined {
  const header = call.header("authorization");
  if (header?.[scheme.length] !== " ") return undefined;
  const sent = header.slice(0, scheme.length);
  const matches = sent === scheme || sent.toLowerCase() === scheme.toLowerCase();
  return matches ? header.slice(scheme.length + 1).trim() : undefined;
}

/** Compares in constant time. Hashing first hides the length too. */
export function secretsMatch(presented: string, expected: string): boolean {
  return crypto.timingSafeEqual(Bun.SHA256.hash(presented), Bun.SHA256.hash(expected));
}
