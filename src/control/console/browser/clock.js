/** @import { ClockChange, ClockState } from "../../clock.ts" */
import { control } from "./api.js";
import { action, byId, setText } from "./dom.js";

/** @param {ClockState} clock */
export function showClock({ now, offset_seconds }) {
  setText("now", `${now.slice(0, 10)} ${now.slice(11, 19)} UTC`);
  setText("offset", describeOffset(Math.round(offset_seconds)));
}

/** @param {number} offset In seconds. */
function describeOffset(offset) {
  if (offset === 0) return "real time";
  const total = Math.abs(offset);
  const amounts = { d: total / 86_400, h: (total / 3600) % 24, min: (total / 60) % 60, s: total % 60 };
  const parts = Object.entries(amounts).flatMap(([unit, amount]) =>
    amount >= 1 ? `${Math.floor(amount)} ${unit}` : [],
  );
  return `${parts.slice(0, 2).join(" ")} ${offset > 0 ? "ahead" : "behind"}`;
}

/** @param {ClockChange} change */
async function moveClock(change) {
  showClock(await control("POST", "clock", change));
}

export function wireClock() {
  byId("advance").onsubmit = action("clock-error", ({ submitter }) =>
    moveClock({ advance_seconds: Number(submitter?.getAttribute("value")) }),
  );
  byId("set-clock").onsubmit = action("clock-error", () =>
    moveClock({ set: byId("time", HTMLInputElement).value.trim() }),
  );
}
