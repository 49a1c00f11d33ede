import { isIP } from "node:net";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import {
  type ConnectionOptions,
  connect,
  credsAuthenticator,
  Events,
  type NatsConnection,
  type NatsError,
  type TlsOptions,
} from "nats";
import { InputError, messageOf } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { SendWindow } from "../send-window.js";
import { NatsStore } from "../store/jetstream.js";
import { Link, type Log } from "./link.js";
import { NatsBus } from "./nats-bus.js";
import { parseServers, type Server, serverName } from "./servers.js";

/** These options say how to reach a NATS server. */
export interface ServerOptions {
  /** The server is a URL such as `nats://host:4222`, or several with commas between them. */
  server: string;
  token?: string;
  /** The value is the path of a NATS credentials file. */
  creds?: string;
  /** This file holds the certificate of the authority that signed the server's certificate. */
  tlsCa?: string;
  /** These files hold this client's certificate and its key, for a server that asks for them. */
  tlsCert?: string;
  tlsKey?: string;
}

const CONNECT_TIMEOUT_MS = 3000;
const FLUSH_MS = 1000;

export async function connectToServer(options: ServerOptions, log: Log): Promise<Link> {
  const servers = parseServers(options.server);
  const shown = serverName(options.server);
  const connection = await connectSomehow(servers, options).catch((error: NatsError) => {
    if (error instanceof InputError) throw error;
    throw new InputError(whyNoConnection(error, shown, servers[0], options), { cause: error });
  });
  if (!(await hasJetStream(connection))) {
    await connection.close();
    throw new InputError(
      `the server at ${shown} has no JetStream: start it with \`atoll broker\` or \`nats-server -js\``,
    );
  }
  void logStatus(connection, log);
  const window = new SendWindow();
  const store = new NatsStore(connection, `on the server at ${shown}`, window);
  return new Link(new NatsBus(connection, window), store, log, () => flushAndClose(connection));
}

/** A server without JetStream of its own may be in a cluster that has it. */
async function hasJetStream(connection: NatsConnection): Promise<boolean> {
  if (connection.info?.jetstream) return true;
  return await connection.jetstreamManager({ timeout: CONNECT_TIMEOUT_MS }).then(
    () => true,
    () => false,
  );
}

/** TLS is tried first, since the client would otherwise take it up by itself, and check the wrong name. */
async function connectSomehow(servers: Server[], options: ServerOptions): Promise<NatsConnection> {
  const settings = connectionOptions(servers, options);
  const tls = tlsOptions(servers, options);
  const wantsTls = Boolean(tls.ca ?? tls.cert) || servers.some(({ url }) => url.protocol === "tls:");
  try {
    return await connect({ ...settings, tls });
  } catch (error) {
    const { code } = error as NatsError;
    if (code === "SERVER_OPT_NA" && !wantsTls) return await connect(settings);
    // A server with `handshake_first` says nothing until the client has begun TLS.
    if (code === "TIMEOUT" && wantsTls) return await connect({ ...settings, tls: { ...tls, handshakeFirst: true } });
    throw error;
  }
}

function connectionOptions(servers: Server[], { token, creds }: ServerOptions): ConnectionOptions {
  const [{ user, password }] = servers;
  const inUrl = password ? { user, pass: password } : { token: user || undefined };
  return {
    servers: servers.map(({ url }) => url.host),
    ...(token ? { token } : inUrl),
    ...(creds !== undefined && {
      authenticator: credsAuthenticator(readDataFile(creds, `the credentials file ${creds}`)),
    }),
    name: "atoll",
    // The client's own resolver asks DNS, and never reads the hosts file.
    resolve: false,
    timeout: CONNECT_TIMEOUT_MS,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
  };
}

function tlsOptions(servers: Server[], { tlsCa, tlsCert, tlsKey }: ServerOptions): TlsOptions {
  if ((tlsCert === undefined) !== (tlsKey === undefined))
    throw new InputError("--tls-cert and --tls-key go together: give both, or neither");
  const read = (file: string | undefined, what: string): string | undefined =>
    file === undefined ? undefined : Buffer.from(readDataFile(file, `the ${what} file ${file}`)).toString();
  const hosts = [...new Set(servers.map(({ url }) => url.hostname.replace(/^\[|\]$/g, "")))];
  // The client passes these two on to Node. Left alone, it would check an IP address's certificate against "localhost".
  const identity = {
    ...(hosts.length === 1 && !isIP(hosts[0]) && { servername: hosts[0] }),
    checkServerIdentity(_name: string, certificate: PeerCertificate): Error | undefined {
      const errors = hosts.map((host) => checkServerIdentity(host, certificate));
      return errors.includes(undefined) ? undefined : errors[0];
    },
  };
  const files: TlsOptions = { ca: read(tlsCa, "CA"), cert: read(tlsCert, "certificate"), key: read(tlsKey, "key") };
  return { ...identity, ...files };
}

function whyNoConnection(error: NatsError, server: string, { user, password }: Server, options: ServerOptions): string {
  const { code = "" } = error;
  const { token, creds, tlsCert } = options;
  if (code === "AUTHORIZATION_VIOLATION" || code === "BAD_CREDS") {
    const given = creds ? "credentials" : token || (user && !password) ? "token" : password && "user or the password";
    if (given) return `the server at ${server} refused the ${given}: check that it is this server's`;
    return `the server at ${server} wants a token: put the one that \`atoll broker\` printed in ATOLL_TOKEN`;
  }
  if (code === "SERVER_OPT_NA") return `the server at ${server} does not offer TLS: leave out --tls-ca and tls://`;
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID")
    return `the certificate of the server at ${server} is for another address (${messageOf(error)})`;
  // A server that refuses a client's certificate just hangs up. The second try then finds that it does not begin with TLS.
  if (/ALERT|WRONG_VERSION_NUMBER/.test(code)) {
    return tlsCert
      ? `the server at ${server} refused the certificate ${tlsCert}: it must be signed by an authority that the server trusts`
      : `the server at ${server} wants a certificate from its clients: give --tls-cert and --tls-key`;
  }
  if (/CERT|SIGNATURE/.test(code))
    return `the certificate of the server at ${server} is not trusted (${messageOf(error)}): name its authority with --tls-ca`;
  if (/TLS|SSL/.test(code))
    return `TLS to the server at ${server} failed (${messageOf(error)}): check --tls-cert and --tls-key`;
  const silent = "no answer, or it waits for TLS, which tls:// asks for";
  const why = { CONNECTION_REFUSED: "nothing listens there", TIMEOUT: silent, ENOTFOUND: "no such host" }[code];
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
