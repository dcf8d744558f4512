import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { BUDGET_APP, EVERY_DIALECT_SEED, ORDERS_SEED } from "../client/orders.ts";
import { serve, until } from "../support/binary.ts";
import { describeInBrowser, launchBrowser, screenshot } from "../support/browser.ts";
import { startLab } from "../support/lab.ts";

describeInBrowser("the console", () => {
  let browser;
  let page;
  let faults;

  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  afterEach(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });

  /** Opens the console. A script error, a CSP violation or a request to another server fails the test. */
  async function open({ url }, { path = "/_emulator/", ...options } = {}) {
    faults = [];
    page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
    page.on("dialog", (dialog) => (dialog.type() === "confirm" ? dialog.accept() : faults.push("a dialog")));
    await page.addInitScript(hurryTimers);
    await page.goto(url + path);
    await page.locator("#connection:not(:empty)").waitFor();
  }

  /** Runs in the page, so that it polls ten times a second. */
  function hurryTimers() {
    const wait = window.setTimeout;
    window.setTimeout = (work, ms) => wait(work, ms / 10);
  }

  const shown = (selector, hasText) => page.locator(selector, { hasText }).waitFor();
  const rows = () => page.locator("#requests > li:visible").allInnerTexts();
  const button = (name) => page.getByRole("button", { name, exact: true });
  const focusedId = () => page.evaluate(() => document.activeElement.id);
  const check = (lab, required_scope, path, token = "fixed-token") =>
    lab.control.introspect(token, { required_scope, method: "GET", path });

  async function runCopiedCurl() {
    await shown("#mint-status", "Granted");
    await button("Copy curl").click();
    await shown("#mint-status", "Copied");
    const command = await page.evaluate(() => navigator.clipboard.readText());
    return { command, reply: await Bun.$`sh -c ${`${command} --silent --fail --noproxy '*'`}`.json() };
  }

  test("lists requests as they come, newest first, each refusal with its reason and fix", async () => {
    await using lab = await startLab(ORDERS_SEED);
    await open(lab, { path: "/_emulator" });
    await shown("#requests-note", "No requests");
    await check(lab, "orders:read", "/orders");
    await shown("#requests", "/orders");
    await check(lab, "refunds", "/refunds");
    await shown("#requests", "/refunds");
    expect(await rows()).toEqual([
      expect.stringMatching(/refused\s+403 GET \/refunds.*needs refunds.*Fix: Add it to the scopes/s),
      expect.stringMatching(/allowed\s+200 GET \/orders/),
    ]);
    expect(await page.locator("#learn").isVisible()).toBe(false);

    await page.getByLabel("Problems only").check();
    expect(await rows()).toEqual([expect.stringContaining("/refunds")]);
    await page.getByLabel("Filter requests").fill("no such path");
    expect(await rows()).toEqual([]);
  });

  test("keeps only the newest 500 requests, whether they come slowly or at once", async () => {
    await using lab = await startLab(ORDERS_SEED);
    await open(lab);
    let id = 0;
    for (const count of [499, 3, 600]) {
      for (let sent = 0; sent < count; sent++) await lab.fetch(`/api/v2/${++id}/end`);
      await shown("#requests", `/${id}/end`);
      const calls = await page.locator("#requests .call").allTextContents();
      const expected = Array.from({ length: Math.min(id, 500) }, (_, index) => id - index);
      expect(calls.map((call) => Number(call.split("/")[3]))).toEqual(expected);
    }
  });

  test("the grid says in words which scopes are used, unused and missing", async () => {
    await using lab = await startLab();
    const token = await lab.mint("restricted-app", "api:ontologies-read");
    await check(lab, "api:ontologies-read", "/objects", token);
    await lab.call("GET", "/api/v2/admin/users/getCurrent", { token });
    await open(lab);
    const cell = (scope) => page.getByRole("row", { name: scope }).getByRole("cell").innerText();
    expect(await cell("api:ontologies-read")).toBe("✓ used ×1");
    expect(await cell("api:admin-read")).toBe("✕ missing ×1");
    expect(await cell("offline_access")).toBe("○ unused");

    await page.getByText("The least that each client needs").click();
    expect(await page.locator(".minimal").innerText()).toBe("api:admin-read api:ontologies-read");
    await button("Clear report").click();
    await shown("#grid-note", "No client has made a request");
  });

  test("markup in a scope, a path, a client's name and a username stays text", async () => {
    const markup = (name) => `<img/src=x/onerror=alert('${name}')>`;
    const client = { client_id: "app", name: markup("client"), allowed_scopes: [markup("scope")] };
    await using lab = await startLab({
      foundry: { users: [{ username: markup("user") }], oauth_clients: [client] },
    });
    await check(lab, markup("needed"), `/${markup("path")}`, await lab.mint("app", [], markup("user")));
    await open(lab);
    const textOf = (selector) => page.locator(selector).textContent();
    for (const name of ["scope", "needed", "client"]) expect(await textOf("#grid")).toContain(markup(name));
    for (const name of ["path", "needed", "user"]) expect(await textOf("#requests")).toContain(markup(name));
    expect(await textOf("#least")).toContain(markup("path"));
    expect(await textOf("#mint")).toContain(markup("scope"));
    expect(await page.locator("img").count()).toBe(0);
  });

  test("says that learn mode is on, and which calls it waived", async () => {
    await using lab = await startLab(ORDERS_SEED, { learn: true });
    await check(lab, "refunds", "/refunds");
    await open(lab, { colorScheme: "dark" });
    expect(await page.locator("#learn").innerText()).toStartWith("Learn mode is on.");
    expect(await rows()).toEqual([expect.stringMatching(/waived\s+200 GET \/refunds/)]);
    await screenshot(page, "console-learn");
  });

  test("mints under the client's own rules, and says why not", async () => {
    await using lab = await startLab(ORDERS_SEED);
    await open(lab);
    await page.getByLabel("Other scopes").fill("refunds");
    await button("Mint").click();
    await shown("#mint-error", "Add it to allowed_scopes");
    expect(await page.locator("#minted").isVisible()).toBe(false);

    await page.getByLabel("Other scopes").fill("");
    await page.getByLabel("orders:write").uncheck();
    await page.getByLabel("User", { exact: true }).fill("alice");
    await button("Mint").click();
    expect((await runCopiedCurl()).reply.username).toBe("alice");
    await button("Copy token").click();
    await shown("#mint-status", "Copied the token");
    const token = await page.evaluate(() => navigator.clipboard.readText());
    expect((await lab.control.introspect(token)).scope).toBe("orders:read offline_access");
  });

  test("the copied curl works in every dialect, whatever the token's scopes", async () => {
    const foundry = { oauth_clients: [{ client_id: "any" }] };
    await using lab = await startLab({ ...EVERY_DIALECT_SEED, foundry, tokens: {} });
    await open(lab);
    for (const [client, username, scope, expected] of [
      ["any", "", "api:use-ontologies-read", "/ontologies' -H 'Authorization: Bearer "],
      [BUDGET_APP, "dana@example.com", "openid", "/userinfo' -H 'Authorization: Bearer "],
      ["forum-app", "carol", "site.info.readonly", "/info.json' -H 'Authorization: OAuth "],
      ["forum-app", "carol", "forums.forums.readonly", "/forums.json"],
      ["forum-app", "carol", "forums.threads.readonly", "/threads.json"],
      ["forum-app", "carol", "blogs.blogs.readonly", "/blogs.json"],
      ["forum-app", "carol", "users.users.readonly", "/users.json"],
      ["forum-app", "carol", "forums.threads.modify", "/introspect' -d 'token="],
    ]) {
      await page.locator("#client").selectOption(client);
      await page.getByRole("checkbox").evaluateAll((boxes) => boxes.map((box) => box.checked && box.click()));
      await page.locator("#username").fill(username);
      await page.getByLabel("Other scopes").fill(scope);
      await button("Mint").click();
      const { command, reply } = await runCopiedCurl();
      expect(command).toContain(expected);
      expect(reply.active).not.toBe(false);
    }
  });

  test("moves the clock, and a reset puts it back, ends tokens and empties the list", async () => {
    await using lab = await startLab(ORDERS_SEED);
    const token = await lab.mint("shop");
    await check(lab, "", "/orders");
    await open(lab);
    await button("+10 min").click();
    await shown("#offset", "10 min ahead");
    expect((await lab.control.clock()).offset_seconds).toBe(600);

    await page.getByLabel("Time to set").fill("tomorrow");
    await button("Set").click();
    await shown("#clock-error", "ISO 8601");
    await page.getByLabel("Time to set").fill("2001-02-03T04:05Z");
    await button("Set").click();
    await shown("#now", "2001-02-03 04:05");

    await button("Reset").click();
    await shown("#offset", "real time");
    await shown("#requests-note", "No requests");
    expect((await lab.control.introspect(token)).active).toBe(false);
  });

  test("notices a reset from elsewhere, an outage, and a restart whose ids begin again", async () => {
    const lab = await startLab(ORDERS_SEED);
    await check(lab, "", "/before-reset");
    await open(lab);
    await lab.control.reset();
    await check(lab, "", "/after-reset");
    await shown("#requests", "/after-reset");
    expect(await rows()).toHaveLength(1);

    await lab.close();
    await shown("#connection", "Offline");
    await using restarted = await startLab(undefined, { port: Number(new URL(lab.url).port) });
    for (const id of [1, 2, 3]) await restarted.fetch(`/api/v2/restarted-${id}`);
    await shown("#requests", "/restarted-3");
    expect(await rows()).toEqual([3, 2, 1].map((id) => expect.stringContaining(`/restarted-${id}`)));
    await shown("#client", "hr-portal");
  });

  test("asks for the control token, and works by keyboard alone with focus kept", async () => {
    await using lab = await startLab(ORDERS_SEED, { controlToken: "let-me-in" });
    await open(lab);
    await screenshot(page, "console-locked");
    const { keyboard } = page;
    await keyboard.type("wrong\n");
    await shown("#lock-error", "not the control token");
    expect(await page.locator("#panels").isVisible()).toBe(false);
    await keyboard.press("ControlOrMeta+A");
    await keyboard.type("let-me-in\n");
    await until(async () => (await focusedId()) === "client");

    for (const key of ["Tab", "Tab", "Space"]) await keyboard.press(key);
    await check(lab, "", "/while-typing");
    for (const _ of [1, 2]) await page.waitForResponse(/console\/clients/);
    await shown("#requests", "/while-typing");
    expect(await page.evaluate(() => document.activeElement.value)).toBe("orders:read");
    await keyboard.press("Enter");
    await shown("#mint-status", "Granted orders:write, offline_access.");

    await page.reload();
    await shown("#requests", "/while-typing");
  });

  test("fits a narrow window, however long a path is", async () => {
    await using lab = await startLab(ORDERS_SEED);
    await check(lab, "orders:read", "/orders/:id", await lab.mint("shop", [], "alice"));
    await check(lab, "s".repeat(100), `/${"p".repeat(150)}`);
    await open(lab, { viewport: { width: 320, height: 640 } });
    await page.getByText("The least that each client needs").click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    await screenshot(page, "console-narrow");
  });

  test("works from the compiled binary", async () => {
    const server = await serve();
    await open(server);
    await page.locator("#client").selectOption("any-scope-app");
    await page.getByLabel("Other scopes").fill("api:admin-read");
    await button("Mint").click();
    expect((await runCopiedCurl()).command).toContain("/api/v2/admin/users/getCurrent");
    await shown("#grid", "api:admin-read");
    await server.stop();
  });
});
