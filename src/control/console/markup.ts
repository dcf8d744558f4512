import { VERSION } from "../../version.ts";

const REPORT = `
<section id="report" aria-labelledby="report-title">
  <div class="heading">
    <h2 id="report-title">Scopes</h2>
    <p id="report-summary" class="hint"></p>
    <button id="clear-report">Clear report</button>
  </div>
  <div class="scroll" tabindex="0" role="group" aria-label="Scopes by client"><table id="grid"></table></div>
  <p id="grid-note" class="note"></p>
  <details>
    <summary>The least that each client needs, and why</summary>
    <div id="least"></div>
  </details>
</section>`;

const REQUESTS = `
<section aria-labelledby="requests-title">
  <div class="heading">
    <h2 id="requests-title">Requests</h2>
    <input id="filter" type="search" placeholder="Filter" aria-label="Filter requests">
    <label class="check"><input id="problems-only" type="checkbox"> Problems only</label>
    <label class="check"><input id="paused" type="checkbox"> Pause</label>
  </div>
  <div class="scroll" tabindex="0" role="group" aria-label="Requests, newest first"><ol id="requests"></ol></div>
  <p id="requests-note" class="note"></p>
</section>`;

const MINT = `
<section aria-labelledby="mint-title">
  <h2 id="mint-title">Mint a token</h2>
  <form id="mint">
    <label>Client <select id="client" required></select></label>
    <label>User <input id="username" list="usernames" autocomplete="off" spellcheck="false"></label>
    <datalist id="usernames"></datalist>
    <fieldset><legend>Scopes</legend>
      <div id="scope-choices"></div>
      <input id="other-scopes" aria-label="Other scopes" placeholder="Others, with spaces between" spellcheck="false">
    </fieldset>
    <button class="primary">Mint</button>
  </form>
  <p id="mint-error" class="error" role="alert"></p>
  <p id="mint-status" class="hint" role="status"></p>
  <div id="minted" hidden>
    <textarea id="curl" aria-label="curl command" rows="4" readonly></textarea>
    <div class="row"><button id="copy-curl">Copy curl</button><button id="copy-token">Copy token</button></div>
  </div>
</section>`;

const CLOCK = `
<section aria-labelledby="clock-title">
  <h2 id="clock-title">Clock</h2>
  <p><time id="now"></time> <span id="offset" class="hint"></span></p>
  <form id="advance" class="row" aria-label="Advance the clock">
    <button value="60">+1 min</button>
    <button value="600">+10 min</button>
    <button value="3600">+1 hour</button>
    <button value="86400">+1 day</button>
  </form>
  <form id="set-clock" class="row">
    <input id="time" aria-label="Time to set, in ISO 8601" placeholder="2030-01-31T12:00Z" required>
    <button>Set</button>
  </form>
  <p id="clock-error" class="error" role="alert"></p>
</section>`;

const UNLOCK = `
<section id="lock" hidden>
  <h2>This emulator has a control token</h2>
  <p class="hint">It is the value of --control-token, or the one that scopelab printed when it started.</p>
  <form id="unlock">
    <label>Control token <input id="control-token" type="password" pattern="[ -~]+" autocomplete="off" required></label>
    <button class="primary">Unlock</button>
  </form>
  <p id="lock-error" class="error" role="alert"></p>
</section>`;

/** It is the same for every emulator and every caller. The controls are all here, so a refresh keeps focus. */
export const BODY = `
<header>
  <h1>scopelab <span class="hint">${VERSION}</span></h1>
  <p id="connection" role="status"></p>
  <a href="/swagger">Routes</a>
  <button id="reset" hidden>Reset</button>
</header>
<noscript><p class="note">The console needs JavaScript.</p></noscript>
<p id="action-error" class="error" role="alert"></p>
<main>
  ${UNLOCK}
  <div id="panels" hidden>
    <p id="learn" hidden><b>Learn mode is on.</b>
      A call that lacks only a scope goes through, and the scope is reported as missing.</p>
    <div>${REPORT}${REQUESTS}</div>
    <div>${MINT}${CLOCK}</div>
  </div>
</main>`;
