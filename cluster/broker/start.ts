import type { ChildProcess } from "node:child_process";
import { accessSync, closeSync, constants, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { badValue, InputError, messageOf, RunError } from "../../src/errors.js";
import { checkPort, resolveAddress, urlOf } from "./address.js";
import { chooseToken, configText } from "./config.js";
import { BROKER_DEFAULTS } from "./defaults.js";
import { locateServer } from "./locate.js";
import { lockStore, type StoreLock } from "./lock.js";
import { type BrokerExit, listeningPort, startFailure, tailOf } from "./log.js";
import { isRunning, spawnWatched, terminate } from "./watchdog.js";

export interface BrokerOptions {
  host?: string;
  /** Port 0 means any free port. */
  port?: number;
  /** This folder holds JetStream's data and the server's log. One broker at a time may use it. */
  store?: string;
  /** If no token is given and the host is not loopback, a random one is made. */
  token?: string;
  /** Aborting this signal cancels the start. It does not stop a broker that has started. */
  signal?: AbortSignal;
}

export interface Broker {
  /** Clients connect to this URL. It has this machine's name in place of 0.0.0.0, and never holds the token. */
  url: string;
  port: number;
  token: string | undefined;
  /** This is the pid of nats-server itself. */
  pid: number;
  /** This resolves when the server has ended, for whatever reason, and its store is free. It never rejects. */
  exited: Promise<BrokerExit>;
  stop(): Promise<void>;
}

/** The limit is generous, because a server checks all of a large store before it listens. */
const START_SECONDS = 120;

/**
 * Runs nats-server with JetStream, for no longer than this process lives. The promise resolves when it accepts clients.
 */
export async function startBroker(options: BrokerOptions = {}): Promise<Broker> {
  const host = options.host ?? BROKER_DEFAULTS.host;
  const wantedPort = checkPort(options.port ?? BROKER_DEFAULTS.port);
  const address = await resolveAddress(host);
  const token = chooseToken(address, options.token);
  const store = storePath(options.store ?? BROKER_DEFAULTS.store);
  const program = await locateServer();

  const lock = await prepareStore(store);
  const configFile = join(store, "server.conf");
  const logFile = join(store, "server.log");
  let server: ChildProcess;
  try {
    // The file is made afresh, because one that exists would keep its permissions.
    rmSync(configFile, { force: true });
    writeFileSync(configFile, configText({ ip: address.ip, port: wantedPort, store, token }), { mode: 0o600 });
    server = spawnServer(program, configFile, logFile);
  } catch (error) {
    lock.release();
    throw unusableStore(store, error);
  }

  const exited = exitOf(server, logFile).finally(lock.release);
  const stop = async (): Promise<void> => {
    terminate(server);
    await exited;
  };
  try {
    const { pid } = server;
    if (pid !== undefined) lock.shareWith(pid);
    const port = await untilListening(server, logFile, options.signal);
    if (pid === undefined || port === undefined) throw startFailure(await exited, host, wantedPort);
    // The server has read its configuration, and the token need not stay on disk.
    rmSync(configFile, { force: true });
    return { url: urlOf(address, port), port, token, pid, exited, stop };
  } catch (error) {
    await stop();
    rmSync(configFile, { force: true });
    throw error;
  }
}

function storePath(store: string): string {
  if (typeof store !== "string" || store === "") throw badValue("store", store, "the path of a folder");
  return resolve(store);
}

async function prepareStore(store: string): Promise<StoreLock> {
  try {
    // The folder is private, because it will hold users' code and data.
    mkdirSync(store, { recursive: true, mode: 0o700 });
    accessSync(store, constants.W_OK);
    return await lockStore(store);
  } catch (error) {
    throw error instanceof RunError ? error : unusableStore(store, error);
  }
}

function unusableStore(store: string, cause: unknown): InputError {
  const reason = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
  const message = `store is ${JSON.stringify(store)}, but must be a folder that this user can write to (${reason})`;
  return new InputError(message, { cause });
}

function spawnServer(program: string, configFile: string, logFile: string): ChildProcess {
  // The log is a file. If this process were killed, a write to a pipe would end the server halfway through its
  // shutdown.
  const log = openSync(logFile, "w", 0o600);
  try {
    return spawnWatched(program, ["--config", configFile], log);
  } finally {
    closeSync(log);
  }
}

function exitOf(server: ChildProcess, logFile: string): Promise<BrokerExit> {
  return new Promise((done) => {
    server.once("exit", (code, signal) => done({ code, signal, log: tailOf(logFile) }));
    server.on("error", (error) => done({ code: 1, signal: null, log: error.message }));
  });
}

/** Waits until the server listens and gives its port, or undefined if the server ends first. */
async function untilListening(
  server: ChildProcess,
  logFile: string,
  signal?: AbortSignal,
): Promise<number | undefined> {
  const deadline = performance.now() + START_SECONDS * 1000;
  while (isRunning(server)) {
    signal?.throwIfAborted();
    const port = listeningPort(logFile);
    if (port !== undefined) return port;
    if (performance.now() > deadline) {
      throw new RunError(`nats-server was not listening after ${START_SECONDS} seconds: its log is ${logFile}`);
    }
    await sleep(10);
  }
  return undefined;
}
