/** @import { ClientList } from "../clients.ts" */
import { control, Locked, rememberControlToken } from "./api.js";
import { showClock, wireClock } from "./clock.js";
import { action, byId, setText } from "./dom.js";
import { forgetMinted, offerClients, wireMintForm } from "./mint.js";
import { showReport } from "./report.js";
import { refreshRequests, wireRequestFilters } from "./requests.js";

const POLL_MS = 1000;
/** The list of clients can be long, and seldom changes. */
const POLLS_PER_CLIENT_LIST = 5;

/** @type {Map<string, string>} */
let clientNames = new Map();
let pollsUntilClientList = 0;
let refreshing = Promise.resolve();

/** @param {string} clientId */
function clientName(clientId) {
  return clientNames.get(clientId) ?? clientId;
}

async function refreshClients() {
  /** @type {ClientList} */
  const list = await control("GET", "console/clients");
  clientNames = new Map(list.clients.map(({ client_id, name }) => [client_id, name]));
  pollsUntilClientList = POLLS_PER_CLIENT_LIST;
  offerClients(list);
}

async function refreshPanels() {
  try {
    if (--pollsUntilClientList <= 0) await refreshClients();
    await refreshRequests(clientName);
    showReport(await control("GET", "report"), clientName);
    showClock(await control("GET", "clock"));
    showState("live", "Live");
  } catch (error) {
    // Whatever answers next may be another emulator.
    pollsUntilClientList = 0;
    if (error instanceof Locked) showState("locked", "Locked");
    else showState("offline", `Offline. ${/** @type {Error} */ (error).message} Trying again.`);
  }
}

/** One at a time, so that no request is listed twice. */
function refresh() {
  refreshing = refreshing.then(refreshPanels);
  return refreshing;
}

/**
 * @param {"live" | "locked" | "offline"} state
 * @param {string} text
 */
function showState(state, text) {
  byId("connection").className = state;
  setText("connection", text);
  if (state === "offline") return;
  const isLocked = state === "locked";
  byId("lock").hidden = !isLocked;
  byId("panels").hidden = isLocked;
  byId("reset").hidden = isLocked;
  if (isLocked) byId("control-token").focus();
}

async function unlock() {
  const field = byId("control-token", HTMLInputElement);
  rememberControlToken(field.value.trim());
  await refreshClients();
  field.value = "";
  await refresh();
  byId("client").focus();
}

async function reset() {
  if (!confirm("Go back to the seed? Every issued token ends, and the report stays.")) return;
  await control("POST", "reset");
  forgetMinted();
  pollsUntilClientList = 0;
  await refresh();
}

async function clearReport() {
  if (!confirm("Start the report afresh?")) return;
  await control("DELETE", "report");
  await refresh();
}

async function poll() {
  if (!document.hidden && byId("lock").hidden) await refresh();
  setTimeout(poll, POLL_MS);
}

byId("unlock").onsubmit = action("lock-error", unlock);
byId("reset").onclick = action("action-error", reset);
byId("clear-report").onclick = action("action-error", clearReport);
wireClock();
wireMintForm();
wireRequestFilters();
poll();
