import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import type { TLSOptions } from "bun";
import { decodeText } from "../text/decode.ts";
import { UsageError } from "./command.ts";

const CERTIFICATE = "a PEM certificate";
const KEY = "a PEM private key without a passphrase";

/** Checked here, because the server would start with some of these faults and then fail every handshake. */
export function readServerTls(certFile: string | undefined, keyFile: string | undefined): TLSOptions {
  if (certFile === undefined) throw new UsageError("--tls-key needs --tls-cert too.");
  if (keyFile === undefined) throw new UsageError("--tls-cert needs --tls-key too.");
  const cert = readCertificate(certFile);
  const key = readPem("tls-key", keyFile, KEY, createPrivateKey);
  if (!cert.parsed.checkPrivateKey(key.parsed)) {
    throw new UsageError(`--tls-key ${keyFile} is not the key of the first certificate in ${certFile}.`);
  }
  if (Date.parse(cert.parsed.validTo) < Date.now()) {
    console.error(`scopelab: warning: The certificate in ${certFile} expired on ${cert.parsed.validTo}.`);
  }
  return { cert: cert.text, key: key.text };
}

/** Trusts the server that shows this very certificate, under any name, and servers that it vouches for. */
export function readClientTls(certFile: string): BunFetchRequestInitTLS {
  const { text, parsed } = readCertificate(certFile);
  const options = {
    ca: text,
    allowPartialTrustChain: true,
    checkServerIdentity: (host: string, shown: PeerCertificate) =>
      shown.fingerprint256 === parsed.fingerprint256 ? undefined : checkServerIdentity(host, shown),
  };
  return options;
}

function readCertificate(file: string): { text: string; parsed: X509Certificate } {
  return readPem("tls-cert", file, CERTIFICATE, (text) => new X509Certificate(text));
}

function readPem<Parsed>(
  flag: string,
  file: string,
  expected: string,
  parse: (text: string) => Parsed,
): { text: string; parsed: Parsed } {
  let text: string;
  try {
    text = decodeText(readFileSync(file));
  } catch (error) {
    throw new UsageError(`--${flag} ${file} cannot be read: ${(error as Error).message}`);
  }
  try {
    return { text, parsed: parse(text) };
  } catch {
    throw new UsageError(`--${flag} ${file} is not ${expected}.`);
  }
}
