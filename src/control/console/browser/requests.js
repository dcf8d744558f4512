/** @import { JournalEntry } from "../../../engine/journal.ts" */
/** @import { NameOf } from "./report.js" */
import { control } from "./api.js";
import { badge, byId, element, setText } from "./dom.js";

const MOST_REQUESTS = 500;

const requestList = byId("requests");
const filterField = byId("filter", HTMLInputElement);
const problemsOnlyBox = byId("problems-only", HTMLInputElement);

/**
 * Oldest first.
 * @type {{ entry: JournalEntry, row: HTMLElement }[]}
 */
let listed = [];

/**
 * @param {number} after
 * @returns {Promise<JournalEntry[]>}
 */
async function fetchRequests(after) {
  return (await control("GET", `requests?after=${after}&limit=${MOST_REQUESTS}`)).requests;
}

/**
 * It asks again for the newest request that it has. If that one is gone, the emulator was reset or
 * restarted, or more have come than the list holds, and the list starts over.
 * @param {NameOf} nameOf
 */
export async function refreshRequests(nameOf) {
  if (byId("paused", HTMLInputElement).checked) return;
  const newest = listed.at(-1)?.entry;
  const [first, ...rest] = newest ? await fetchRequests(newest.id - 1) : [];
  const continues = first !== undefined && first.id === newest?.id && first.time === newest.time;
  const added = (continues ? rest : await fetchRequests(0)).map((entry) => {
    return { entry, row: requestRow(entry, nameOf) };
  });

  // Rows that stay are not drawn again, so a selection in them survives.
  const kept = continues ? listed.slice(Math.max(0, listed.length + added.length - MOST_REQUESTS)) : [];
  for (const { row } of listed.slice(0, listed.length - kept.length)) row.remove();
  for (const { row } of added) requestList.prepend(row);
  listed = [...kept, ...added];
  applyFilter();
}

function applyFilter() {
  const wanted = filterField.value.trim().toLowerCase();
  for (const { entry, row } of listed) {
    const isWanted = !problemsOnlyBox.checked || entry.decision.outcome !== "allowed";
    row.hidden = !isWanted || !row.textContent.toLowerCase().includes(wanted);
  }
  setText("requests-note", describeList());
}

function describeList() {
  if (listed.length === 0) return "No requests since the start or the last reset.";
  if (listed.every(({ row }) => row.hidden)) return `None of the newest ${listed.length} matches.`;
  return listed.length === MOST_REQUESTS ? `Only the newest ${MOST_REQUESTS} are listed.` : "";
}

/**
 * @param {JournalEntry} entry
 * @param {NameOf} nameOf
 */
function requestRow({ time, method, path, status, client_id, username, decision }, nameOf) {
  const caller = [client_id && nameOf(client_id), username !== client_id && username].filter(Boolean);
  return element(
    "li",
    {},
    element("time", { className: "hint", dateTime: time }, time.slice(11, 19)),
    badge(decision.outcome),
    element("code", { className: "call" }, element("b", {}, String(status)), ` ${method} ${path}`),
    element("span", { className: "hint caller", title: client_id ?? "" }, caller.join(" as ")),
    explanation(decision),
  );
}

/** @param {JournalEntry["decision"]} decision */
function explanation({ layer, reason, fix }) {
  if (!reason) return undefined;
  const why = element("p", { className: "hint" }, layer ? `${layer}: ${reason}` : reason);
  return element("div", { className: "why" }, why, fix && element("p", {}, element("b", {}, "Fix: "), fix));
}

export function wireRequestFilters() {
  filterField.oninput = applyFilter;
  problemsOnlyBox.onchange = applyFilter;
}
