/** @import { ClientList } from "../clients.ts" */
/** @import { TokenReply } from "../../../oauth/issue.ts" */
import { control } from "./api.js";
import { curlFor } from "./curl.js";
import { action, byId, element, setText, whenChanged } from "./dom.js";

const clientField = byId("client", HTMLSelectElement);
const usernameField = byId("username", HTMLInputElement);
const otherScopesField = byId("other-scopes", HTMLInputElement);
const curlField = byId("curl", HTMLTextAreaElement);

/** @type {ClientList} */
let offered = { clients: [], usernames: {} };
let mintedToken = "";

/** @param {ClientList} list */
export function offerClients(list) {
  offered = list;
  showClientOptions(list.clients.map(({ client_id, name, dialect }) => ({ client_id, name, dialect })));
  showChosenClient();
}

function chosenClient() {
  return offered.clients.find(({ client_id }) => client_id === clientField.value);
}

const showClientOptions = whenChanged(
  /** @param {{ client_id: string, name: string, dialect: string }[]} clients */
  (clients) => {
    const chosen = clientField.value;
    const groups = Array.from(
      Map.groupBy(clients, ({ dialect }) => dialect),
      ([label, members]) => {
        const options = members.map(({ client_id, name }) => {
          return element("option", { value: client_id, selected: client_id === chosen }, name);
        });
        return element("optgroup", { label }, ...options);
      },
    );
    clientField.replaceChildren(...groups);
  },
);

function showChosenClient() {
  const client = chosenClient();
  usernameField.required = client?.needs_username ?? false;
  usernameField.placeholder = usernameField.required ? "Required" : "The client's service user";
  const usernames = offered.usernames[client?.dialect ?? ""] ?? [];
  showUsernames(usernames);
  showScopeChoices(client?.client_id, client?.scopes ?? []);
}

const showUsernames = whenChanged((/** @type {string[]} */ usernames) => {
  byId("usernames").replaceChildren(...usernames.map((value) => element("option", { value })));
});

const showScopeChoices = whenChanged(
  /**
   * @param {string | undefined} _clientId Another client starts with every box ticked again.
   * @param {string[]} scopes
   */
  (_clientId, scopes) => {
    const hadFocus = byId("scope-choices").contains(document.activeElement);
    const choices = scopes.map((value) => {
      const box = element("input", { type: "checkbox", value, checked: true });
      return element("label", { className: "check" }, box, element("code", {}, value));
    });
    byId("scope-choices").replaceChildren(...choices);
    if (hadFocus) otherScopesField.focus();
  },
);

async function mint() {
  forgetMinted();
  const client = chosenClient();
  if (!client) throw new Error("Choose a client.");
  const ticked = [...byId("scope-choices").querySelectorAll("input")].filter((box) => box.checked);
  const scopes = [...ticked.map((box) => box.value), otherScopesField.value].join(" ");
  const username = usernameField.value.trim() || undefined;

  /** @type {TokenReply} */
  const reply = await control("POST", "tokens", { client_id: client.client_id, username, scopes });
  const granted = reply.scope.split(" ").filter(Boolean);
  mintedToken = reply.access_token;
  curlField.value = curlFor(client, mintedToken, granted);
  byId("minted").hidden = false;
  setText("mint-status", `Granted ${granted.join(", ") || "no scopes"}.`);
}

export function forgetMinted() {
  byId("minted").hidden = true;
  setText("mint-status", "");
}

/**
 * @param {string} text The curl command, or a part of it.
 * @param {string} what
 */
async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    setText("mint-status", `Copied the ${what}.`);
  } catch {
    // A page on plain HTTP beyond localhost gets no clipboard.
    const start = curlField.value.indexOf(text);
    curlField.focus();
    curlField.setSelectionRange(start, start + text.length);
    setText("mint-status", `The ${what} is selected, ready to copy.`);
  }
}

export function wireMintForm() {
  clientField.onchange = showChosenClient;
  byId("mint").onsubmit = action("mint-error", mint);
  byId("copy-curl").onclick = () => copy(curlField.value, "command");
  byId("copy-token").onclick = () => copy(mintedToken, "token");
}
