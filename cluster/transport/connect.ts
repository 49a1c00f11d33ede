import { type ConnectionOptions, connect, credsAuthenticator, Events, type NatsConnection, type NatsError } from "nats";
import { badValue, InputError, messageOf } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { NatsStore } from "../store/jetstream.js";
import { Link, type Log } from "./link.js";
import { NatsBus } from "./nats-bus.js";

/** These options say how to reach a NATS server. */
export interface ServerOptions {
  /** The server is a URL such as `nats://host:4222`, or several with commas between them. */
  server: string;
  token?: string;
  /** This is the path of a NATS credentials file. */
  creds?: string;
  /** This file holds the certificate of the authority that signed the server's certificate. */
  tlsCa?: string;
}

const CONNECT_TIMEOUT_MS = 3000;
const FLUSH_MS = 1000;

export async function connectToServer(options: ServerOptions, log: Log): Promise<Link> {
  const settings = connectionOptions(options);
  const shown = serverName(options.server);
  const connection = await connect(settings).catch((error: NatsError) => {
    throw new InputError(whyNoConnection(error, shown, options), { cause: error });
  });
  if (!connection.info?.jetstream) {
    await connection.close();
    throw new InputError(
      `the server at ${shown} has no JetStream: start it with \`atoll broker\` or \`nats-server -js\``,
    );
  }
  void logStatus(connection, log);
  return new Link(new NatsBus(connection), new NatsStore(connection, `on the server at ${shown}`), log, () =>
    flushAndClose(connection),
  );
}

/** Gives the server's address without any user or password, so that it is safe to print. */
export function serverName(server: string): string {
  return server.replace(/[^,/]*@/g, "");
}

function connectionOptions({ server, token, creds, tlsCa }: ServerOptions): ConnectionOptions {
  const urls = parseServers(server);
  const { username, password } = urls[0];
  const inUrl = password
    ? { user: decodeURIComponent(username), pass: decodeURIComponent(password) }
    : { token: decodeURIComponent(username) || undefined };
  const ca = tlsCa === undefined ? undefined : Buffer.from(readDataFile(tlsCa, `the CA file ${tlsCa}`)).toString();
  return {
    servers: urls.map(({ host }) => host),
    ...(token ? { token } : inUrl),
    ...(creds !== undefined && {
      authenticator: credsAuthenticator(readDataFile(creds, `the credentials file ${creds}`)),
    }),
    ...((ca !== undefined || urls.some(({ protocol }) => protocol === "tls:")) && { tls: ca ? { ca } : {} }),
    name: "atoll",
    timeout: CONNECT_TIMEOUT_MS,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
  };
}

export function parseServers(server: string): URL[] {
  const wanted = "a URL such as nats://host:4222";
  if (typeof server !== "string") throw badValue("server", server, wanted);
  return server.split(",").map((part) => {
    const text = part.includes("://") ? part.trim() : `nats://${part.trim()}`;
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url?.hostname && ["nats:", "tls:"].includes(url.protocol)) return url;
    throw badValue("server", serverName(server), wanted);
  });
}

function whyNoConnection(error: NatsError, server: string, { token, creds }: ServerOptions): string {
  const { code } = error;
  if (code === "AUTHORIZATION_VIOLATION" || code === "BAD_CREDS") {
    if (token || creds)
      return `the server at ${server} refused the ${creds ? "credentials" : "token"}: check that it is this server's`;
    return `the server at ${server} wants a token: put the one that \`atoll broker\` printed in ATOLL_TOKEN`;
  }
  if (code === "SERVER_OPT_NA") return `the server at ${server} does not offer TLS: leave out --tls-ca and tls://`;
  if (/CERT|SIGNATURE|TLS/.test(code ?? "")) {
    return `the certificate of the server at ${server} is not trusted (${messageOf(error)}): name its authority with --tls-ca`;
  }
  const why = { CONNECTION_REFUSED: "nothing listens there", TIMEOUT: "no answer", ENOTFOUND: "no such host" }[code];
  return `there is no NATS server at ${server} (${why ?? messageOf(error)}): start one with \`atoll broker\`, or check the address`;
}

async function logStatus(connection: NatsConnection, log: Log): Promise<void> {
  for await (const { type, data } of connection.status()) {
    if (type === Events.Disconnect) log.warn({ server: data }, "lost the server, and keeps trying");
    else if (type === Events.Reconnect) log.info({ server: data }, "back on the server");
    else if (type === Events.Error) log.error({ reason: data }, "the server reported an error");
  }
}

async function flushAndClose(connection: NatsConnection): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise((resolve) => {
    timer = setTimeout(resolve, FLUSH_MS);
  });
  // With the server gone a flush never ends, and what it would send does not matter.
  await Promise.race([connection.flush().catch(() => {}), timedOut]);
  clearTimeout(timer);
  await connection.close();
}
