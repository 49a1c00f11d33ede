import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { RunError } from "../../src/errors.js";
import { badHost } from "./address.js";

export interface BrokerExit {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** This holds the last lines of the server's log. */
  log: string;
}

const TAIL_BYTES = 16_384;
const TAIL_LINES = 10;

/** Gives the last lines of a log, or "" if the log has been deleted. */
export function tailOf(path: string, lines: number = TAIL_LINES): string {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const bytes = Buffer.alloc(TAIL_BYTES);
    const length = readSync(file, bytes, 0, TAIL_BYTES, Math.max(0, fstatSync(file).size - TAIL_BYTES));
    return bytes.toString("utf8", 0, length).trimEnd().split(/\r?\n/).slice(-lines).join("\n");
  } catch {
    return "";
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Gives the port once the log says that the server listens. JetStream is ready by then. */
export function listeningPort(path: string): number | undefined {
  const port = /\[INF\] Listening for client connections on \S+:(\d+)$/m.exec(tailOf(path, Infinity))?.[1];
  return port === undefined ? undefined : Number(port);
}

/** Describes an exit in words that complete the sentence "nats-server ...". */
export function describeExit({ code, signal }: BrokerExit): string {
  return signal ? `was killed by ${signal}` : `exited with status ${code}`;
}

/** Makes an error that says in one sentence why a server ended before it listened. */
export function startFailure(exit: BrokerExit, host: string, port: number): Error {
  const refusal = /Error listening on port.*/.exec(exit.log)?.[0] ?? "";
  if (/already in use|only one usage/i.test(refusal)) {
    return new RunError(`port ${port} on ${host} is in use: stop what listens there, or choose another port`);
  }
  if (/requested address/i.test(refusal)) return badHost(host);
  if (/permission/i.test(refusal)) {
    return new RunError(`this user may not listen on port ${port}: choose another, from 1024 up`);
  }
  const lastMessage = /\[FTL\] (.*)/.exec(exit.log)?.[1] ?? exit.log.split("\n").at(-1);
  return new RunError(`nats-server ${describeExit(exit)} as it started${lastMessage ? `: ${lastMessage}` : ""}`);
}
