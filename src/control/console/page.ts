import api from "./browser/api.js" with { type: "text" };
import clock from "./browser/clock.js" with { type: "text" };
import styles from "./browser/console.css" with { type: "text" };
import curl from "./browser/curl.js" with { type: "text" };
import dom from "./browser/dom.js" with { type: "text" };
import main from "./browser/main.js" with { type: "text" };
import mint from "./browser/mint.js" with { type: "text" };
import report from "./browser/report.js" with { type: "text" };
import requests from "./browser/requests.js" with { type: "text" };
import { BODY } from "./markup.ts";

/**
 * The page is one reply, because a script of its own could not be fetched without the control token.
 * So the modules are joined, each after those that it imports, and their top-level names must differ.
 */
const script = [dom, api, curl, clock, mint, report, requests, main]
  .join("\n")
  .replace(/^import [^;]+;$/gm, "");

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>scopelab console</title>
<link rel="icon" href="data:,">
<style>${styles}</style>
<script type="module">${script}</script>
</head>
<body>${BODY}</body>
</html>`;

/** A browser reads CRLF as LF before it hashes, and a checkout on Windows may have CRLF. */
function hashSource(text: string): string {
  return `'sha256-${Bun.SHA256.hash(text.replaceAll("\r\n", "\n"), "base64")}'`;
}

const POLICY = [
  "default-src 'none'",
  `script-src ${hashSource(script)}`,
  `style-src ${hashSource(styles)}`,
  "connect-src 'self'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // The browser then refuses to parse any string as markup.
  "require-trusted-types-for 'script'",
].join("; ");

export function consoleResponse(status: 200 | 401): Response {
  return new Response(PAGE, {
    status,
    headers: {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Security-Policy": POLICY,
      "X-Content-Type-Options": "nosniff",
      "X-Frame-Options": "DENY",
      "Cache-Control": "no-store",
      ...(status === 401 && { "WWW-Authenticate": 'Bearer realm="scopelab"' }),
    },
  });
}
