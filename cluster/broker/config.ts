import { randomBytes } from "node:crypto";
import { InputError } from "../../src/errors.js";
import type { Address } from "./address.js";

export interface ServerConfig {
  ip: string;
  port: number;
  store: string;
  token: string | undefined;
}

/**
 * Chooses the token. Whoever can publish to a broker can run code on its nodes, so beyond loopback there is always one.
 */
export function chooseToken(address: Address, given: string | undefined): string | undefined {
  if (given === undefined) return address.loopback ? undefined : randomBytes(24).toString("hex");
  // These messages leave the value out, because it is a secret.
  if (typeof given !== "string" || given === "") throw new InputError("token must be text of one character or more");
  if (/^\$2[abxy]\$/.test(given)) {
    throw new InputError("token starts like a bcrypt hash, but must be the plain text that nodes will send");
  }
  return given;
}

/** Writes the text of nats-server's configuration file. */
export function configText({ ip, port, store, token }: ServerConfig): string {
  const lines = [
    `host: ${quote(ip)}`,
    // To the server 0 means 4222, and -1 any free port.
    `port: ${port === 0 ? -1 : port}`,
    `jetstream { store_dir: ${quote(store)} }`,
  ];
  if (token !== undefined) lines.push(`authorization { token: ${quote(token)} }`);
  return `${lines.join("\n")}\n`;
}

/**
 * Quotes a string for nats-server. Its format has variables and includes but not JSON's escapes, so every byte that
 * could be syntax is written as \xHH.
 */
function quote(text: string): string {
  const escaped = text.replace(/[^\w ./:-]+/g, (run) => Buffer.from(run).toString("hex").replace(/../g, "\\x$&"));
  return `"${escaped}"`;
}
