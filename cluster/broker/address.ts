import { lookup } from "node:dns/promises";
import { BlockList, isIP, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { badValue } from "../../src/errors.js";

export interface Address {
  /** The server binds this address. A name is resolved only once, so that `loopback` is true of what is bound. */
  ip: string;
  loopback: boolean;
  /** Clients should connect to this name. */
  name: string;
}

const HOST_NAME = /^(?!-)(?![\d.]+$)[\w.-]{1,253}$/;
const WANTED_HOST = "a name or an address of this machine, or 0.0.0.0 for all of them";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

const EVERY_INTERFACE = new BlockList();
EVERY_INTERFACE.addAddress("0.0.0.0");
EVERY_INTERFACE.addAddress("::", "ipv6");

export async function resolveAddress(host: string): Promise<Address> {
  const ip = await ipOf(host);
  const family = isIPv6(ip) ? "ipv6" : "ipv4";
  if (LOOPBACK.check(ip, family)) return { ip, loopback: true, name: ip };
  if (EVERY_INTERFACE.check(ip, family)) return { ip, loopback: false, name: hostname() };
  return { ip, loopback: false, name: host.startsWith("[") ? ip : host };
}

async function ipOf(host: string): Promise<string> {
  if (typeof host !== "string") throw badHost(host);
  const bare = host.replace(/^\[(.*)\]$/, "$1");
  if (isIP(bare)) return bare;
  const found = HOST_NAME.test(host) ? await lookup(host, { all: true }).catch(() => []) : [];
  const chosen = found.find(({ family }) => family === 4) ?? found[0];
  if (!chosen) throw badHost(host);
  return chosen.address;
}

export function badHost(host: unknown): Error {
  return badValue("host", host, WANTED_HOST);
}

export function checkPort(port: unknown): number {
  if (typeof port === "number" && Number.isInteger(port) && port >= 0 && port <= 65535) return port;
  throw badValue("port", port, "a whole number from 1 to 65535, or 0 for any free port");
}

export function urlOf({ name }: Address, port: number): string {
  return `nats://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}
