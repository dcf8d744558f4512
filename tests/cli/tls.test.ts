import { beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { emptyFolder, run, serve } from "../support/binary.ts";

const hasOpenssl = Bun.which("openssl") !== null;
if (!hasOpenssl) console.warn("Skipping the TLS tests: no openssl on PATH to make certificates with.");

describe.skipIf(!hasOpenssl)("--tls-cert and --tls-key", () => {
  const cwd = emptyFolder();
  const pair = (name) => ["--tls-cert", `${name}.pem`, "--tls-key", `${name}.key`];
  const openssl = (args) => Bun.$`openssl ${args.split(" ")}`.cwd(cwd).quiet();

  beforeAll(async () => {
    const generate = (name, host, more = "") =>
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.pem ` +
          `-subj /CN=${name} -addext subjectAltName=DNS:${host}${more}`,
      );
    const signed = " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    await generate("self", "localhost");
    await generate("ca", "ca.test");
    await generate("local", "localhost", signed);
    await generate("sidecar", "scopelab", signed);
    await openssl("pkey -in self.key -aes256 -passout pass:secret -out locked.key");
  });

  test("a client that trusts the certificate gets a token, and no other client gets an answer", async () => {
    const { url, stop } = await serve(pair("self"), { cwd });
    expect(url).toStartWith("https://localhost:");
    const tls = { ca: readFileSync(join(cwd, "self.pem"), "utf8") };
    const client = { client_id: "any-scope-app", client_secret: "secret" };
    const body = new URLSearchParams({ grant_type: "client_credentials", ...client });
    const reply = await fetch(`${url}/multipass/api/oauth2/token`, { method: "POST", body, tls });
    expect((await reply.json()).access_token).toStartWith("foundry_");
    await expect(fetch(`${url}/_emulator/health`)).rejects.toThrow(/self.signed/);
    await expect(fetch(`${url.replace("https", "http")}/_emulator/health`)).rejects.toThrow();
    await stop();
  });

  test.each([
    ["a self-signed certificate", "self", "self.pem", 0],
    ["the server's certificate, whatever its name and signer", "sidecar", "sidecar.pem", 0],
    ["the CA's certificate", "local", "ca.pem", 0],
    ["the CA's certificate, for a server of another name", "sidecar", "ca.pem", 1],
    ["another certificate", "local", "self.pem", 1],
  ])("health, given %s (%s, %s), exits with %d", async (_name, served, trusted, expected) => {
    const { url, stop } = await serve(pair(served), { cwd });
    const env = { SCOPELAB_PORT: new URL(url).port, SCOPELAB_TLS_CERT: trusted };
    expect((await run(["health"], { cwd, env })).code).toBe(expected);
    await stop();
  });

  test("health without the certificate fails, and names the flag", async () => {
    const { url, stop } = await serve(pair("self"), { cwd });
    for (const target of [url, url.replace("https", "http")]) {
      const { code, stderr } = await run(["health", "--url", target]);
      expect([code, stderr]).toEqual([1, expect.stringContaining("give its certificate with --tls-cert")]);
    }
    await stop();
  });

  test.each([
    ["--tls-cert self.pem", "--tls-cert needs --tls-key too"],
    ["--tls-key self.key", "--tls-key needs --tls-cert too"],
    ["--tls-cert absent.pem --tls-key self.key", "--tls-cert absent.pem cannot be read"],
    ["--tls-cert self.key --tls-key self.pem", "--tls-cert self.key is not a PEM certificate"],
    ["--tls-cert self.pem --tls-key self.pem", "--tls-key self.pem is not a PEM private key"],
    ["--tls-cert self.pem --tls-key locked.key", "without a passphrase"],
    ["--tls-cert self.pem --tls-key ca.key", "ca.key is not the key of the first certificate in self.pem"],
  ])("%s is wrong usage", async (flags, message) => {
    const { code, stderr } = await run([...flags.split(" "), "--port", "0"], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
