// Reads the text that names a cluster's servers, which may hold a secret.
import { badValue } from "../../src/errors.js";

export interface Server {
  /** This URL has no user or password, so it is safe to print. */
  url: URL;
  user: string;
  password: string | undefined;
}

const WANTED = "a URL such as nats://host:4222";

/** A password need not be escaped: it ends at the last @, whatever else it holds. */
function parseServer(text: string): Server | undefined {
  const [, scheme = "nats://", secret = "", address] = /^(\w+:\/\/)?(?:(.*)@)?([^@]*)$/s.exec(text.trim()) ?? [];
  const url = URL.canParse(scheme + address) ? new URL(scheme + address) : undefined;
  if (!url?.hostname || !["nats:", "tls:"].includes(url.protocol)) return undefined;
  const colon = secret.indexOf(":");
  if (colon < 0) return { url, user: unescaped(secret), password: undefined };
  return { url, user: unescaped(secret.slice(0, colon)), password: unescaped(secret.slice(colon + 1)) };
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseServers(text: string): Server[] {
  if (typeof text !== "string") throw badValue("server", text, WANTED);
  const servers: Server[] = [];
  let unread = "";
  // A piece that is no address may be the start of one whose password has a comma.
  for (const piece of text.split(",")) {
    const server = parseServer(unread + piece);
    unread = server ? "" : `${unread}${piece},`;
    if (server) servers.push(server);
  }
  if (unread) throw badValue("server", text.replace(/^(\w+:\/\/)?.*@/s, "$1"), WANTED);
  return servers;
}

/** Gives the servers' addresses without any user or password. */
export function serverName(text: string): string {
  const withScheme = text.includes("://");
  return parseServers(text)
    .map(({ url }) => (withScheme ? `${url.protocol}//${url.host}` : url.host))
    .join();
}
