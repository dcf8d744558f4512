const CONTROL_TOKEN_KEY = "scopelab-control-token";
const TIMEOUT_MS = 10_000;

/** Where the emulator is, as this browser reaches it. */
export const EMULATOR_URL = location.origin + location.pathname.replace(/\/_emulator\/?$/, "");

/** The control token is absent or wrong. */
export class Locked extends Error {}

/**
 * It is kept for this tab alone, and survives a reload.
 * @param {string} token
 */
export function rememberControlToken(token) {
  sessionStorage.setItem(CONTROL_TOKEN_KEY, token);
}

/**
 * Calls the control API, and throws its explanation if it refuses.
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 */
export async function control(method, route, body) {
  const token = sessionStorage.getItem(CONTROL_TOKEN_KEY);
  const response = await fetch(`${EMULATOR_URL}/_emulator/${route}`, {
    method,
    body: body && JSON.stringify(body),
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error("The emulator does not answer.");
  });
  if (response.ok) return response.status === 204 ? undefined : response.json();
  if (response.status === 401) throw new Locked("That is not the control token.");
  throw new Error(response.headers.get("X-Scopelab-Reason") ?? `The emulator answered ${response.status}.`);
}
