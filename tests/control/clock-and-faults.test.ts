import { beforeEach, describe, expect, test } from "bun:test";
import { until } from "../support/binary.ts";
import { CURRENT_USER, TOKEN } from "../support/foundry.ts";
import { startLab } from "../support/lab.ts";

const lab = await startLab();
const getCurrent = () => lab.call("GET", CURRENT_USER, { token: "demo-admin-token" });
beforeEach(() => lab.control.reset());

describe("the clock", () => {
  test("advances, is set, and is reset", async () => {
    expect((await lab.control.clock({ advance_seconds: 90 })).offset_seconds).toBe(90);
    expect((await lab.control.clock({ set: "2040-02-29T12:00:00+02:00" })).now).toStartWith(
      "2040-02-29T10:00",
    );
    expect((await lab.control.clock({ set: "2001-01-01T08:00" })).now).toStartWith("2001-01-01T08:00");
    await lab.control.reset();
    expect((await lab.control.clock()).offset_seconds).toBe(0);
  });

  test.each([
    {},
    { advance_seconds: -1 },
    { advance_seconds: 1e300 },
    { advance_seconds: "5" },
    { set: "1" },
    { set: "2030-02-30" },
    { set: "2030-01-01", advance_seconds: 1 },
    { advance: 1 },
  ])("refuses %j and stays where it is", async (json) => {
    expect((await lab.call("POST", "/_emulator/clock", { json })).status).toBe(400);
    expect((await lab.control.clock()).offset_seconds).toBe(0);
  });
});

describe("a fault", () => {
  test("fails a call so many times, with its headers", async () => {
    await lab.control.addFault({
      method: "get",
      path: CURRENT_USER,
      status: 429,
      headers: { "Retry-After": 2 },
      times: 2,
    });
    expect((await getCurrent()).headers.get("retry-after")).toBe("2");
    expect(await lab.control.faults()).toMatchObject([{ times: 1 }]);
    expect([(await getCurrent()).status, (await getCurrent()).status]).toEqual([429, 200]);
    expect(await lab.control.faults()).toEqual([]);
  });

  test.each([
    [{ path: "/api/v2/*" }, 500],
    [{ path: "/api/v2/admin/{kind}/getCurrent" }, 500],
    [{ path: "/api/v2/admin/users/{verb}Current" }, 500],
    [{ path: "*" }, 500],
    [{ path: "/api/v2/admin" }, 200],
    [{ path: "/api/v./admin/users/getCurrent" }, 200],
    [{ path: CURRENT_USER, method: "POST" }, 200],
  ])("on %j makes the call %i", async (where, status) => {
    await lab.control.addFault({ ...where, status: 500 });
    expect((await getCurrent()).status).toBe(status);
  });

  test("never hits the control API, and lasts until it is deleted", async () => {
    await lab.control.addFault({ path: "/*", status: 503 });
    expect([(await getCurrent()).status, (await getCurrent()).status]).toEqual([503, 503]);
    await lab.control.clearFaults();
    expect((await getCurrent()).status).toBe(200);
  });

  test("with only a delay holds the call back, and then guards it as usual", async () => {
    await lab.control.addFault({ path: CURRENT_USER, delay_ms: 60_000, times: 1 });
    const abort = new AbortController();
    const held = fetch(lab.url + CURRENT_USER, { signal: abort.signal }).then(
      () => "answered",
      () => "still waiting",
    );
    await until(async () => (await lab.control.faults()).length === 0);
    abort.abort();
    expect(await held).toBe("still waiting");

    await lab.control.addFault({ path: CURRENT_USER, delay_ms: 1 });
    expect([(await getCurrent()).status, (await lab.call("GET", CURRENT_USER)).status]).toEqual([200, 401]);
  });

  test("on the token endpoint is an OAuth error", async () => {
    await lab.control.addFault({ path: TOKEN, status: 503 });
    expect((await lab.call("POST", TOKEN)).body.error).toBe("temporarily_unavailable");
  });

  test.each([
    { path: "/x" },
    { path: "x", status: 500 },
    { path: "/api/*/admin", status: 500 },
    { path: "/x", method: "GET,POST", status: 500 },
    { path: "/x", method: "*", status: 500 },
    { path: "/x", status: 200 },
    { path: "/x", status: 500, headers: { "a b": "c" } },
    { path: "/x", status: 500, headers: { a: "b\r\nc: d" } },
  ])("%j is refused", async (json) => {
    expect((await lab.call("POST", "/_emulator/faults", { json })).status).toBe(400);
    expect(await lab.control.faults()).toEqual([]);
  });
});
