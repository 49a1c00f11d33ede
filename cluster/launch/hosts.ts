import { isIPv6 } from "node:net";
import { MAX_WORKERS } from "../../actors/messages/runs.js";
import { badValue, InputError, show } from "../../src/errors.js";
import { wholeNumber } from "../../src/validation/checks.js";
import { decode } from "../data/decode.js";
import { readTableFile } from "../data/workbook.js";
import { checkGpus, checkLabels } from "../labels.js";
import { type HostRow, hostRows } from "./hosts-table.js";

export interface Host {
  /** The label is the whole address, with user and port, in a canonical spelling. */
  label: string;
  /** Neither `name` nor `user` begins with a dash or holds a character that a shell would interpret. */
  name: string;
  user?: string;
  port?: number;
  workers?: number;
  labels?: string[];
  gpus?: string[];
}

const NAME = /^\w[\w.-]{0,252}$/;
const USER = /^\w[\w.@-]{0,63}$/;
const COUNT = /^(?:(workers|slots|cpus?|cores)[=:](.*)|([+-]?\d+(?:\.\d+)?))$/i;
/** A list has no space after its commas, which tells them from those between hosts. */
const LIST = /\b(labels?|gpus?)=[^\s;]*[^\s;,]/gi;
const SUMMARY = /^(sub)?totals?$|^sum$/i;
const WANTED = "a host such as lab-3, ada@lab-3:2222 or [fd00::3]:2222";

export function readHosts(file: string): Host[] {
  // Host names are ASCII, so a doubt about the code page can only concern a comment.
  return parseHosts(decode(readTableFile(file, `the hosts file ${file}`), file).text, file);
}

/** Reads the text of a hosts file, and lists the hosts in the order of their first mention. */
export function parseHosts(text: string, file: string): Host[] {
  const hosts = new Map<string, Host & { line: number }>();
  const placeOf = (line: number): string => `${file} line ${line}`;
  const lines: [number, Host[]][] =
    hostRows(text, file, tidy)?.map((row) => [row.line, [parseRow(row, placeOf(row.line))]]) ??
    text.split("\n").map((raw, i) => [i + 1, parseLine(tidy(raw), placeOf(i + 1))]);
  for (const [line, found] of lines) {
    const place = placeOf(line);
    for (const host of found) {
      const key = host.label.replace(/[^@]*$/, (address) => address.toLowerCase());
      const first = hosts.get(key);
      if (first) mergeResources(first, host, place);
      if (!first) hosts.set(key, { ...host, line });
      else if (first.workers === undefined) Object.assign(first, { workers: host.workers, line });
      else if ((host.workers ?? first.workers) !== first.workers) {
        throw new InputError(
          `${place} gives ${host.label} ${host.workers} workers, but line ${first.line} gives it ${first.workers}: keep one`,
        );
      }
    }
  }
  if (hosts.size === 0) throw new InputError(`the hosts file ${file} names no host: write one a line`);
  return [...hosts.values()].map(({ line, ...host }) => host);
}

/** Strips a line of its comment, and of the quotes, odd spaces and invisible marks that come with pasted text. */
function tidy(line: string): string {
  return line
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/(#|(^|\s)\/\/).*/s, "")
    .replace(/(?<=^|[\s,;=])["'“”‘’]|["'“”‘’](?=$|[\s,;])/g, "")
    .replace(/\s*=\s*/g, "=")
    .replace(/\b(workers|slots):\s+/gi, "$1=")
    .replace(/[\s,;]+$/, "")
    .trim();
}

function parseRow({ host: cell = "", workers, user, port, labels, gpus, surplus }: HostRow, place: string): Host {
  if (cell === "") throw new InputError(`${place} has no host: fill it in, or remove the line`);
  if (SUMMARY.test(cell)) {
    throw new InputError(
      `${place} looks like a sum and not a host: remove it, or put a user before it, as in ada@total`,
    );
  }
  const address = `${user ? `${user}@` : ""}${port && isIPv6(cell) ? `[${cell}]` : cell}${port ? `:${port}` : ""}`;
  const [host, other] = parseLine(`${address} ${surplus.join(",")}`, place);
  if (!host || other) throw badValue(`${place}: the host`, cell, WANTED);
  for (const [key, list] of Object.entries({ labels, gpus }))
    if (list) setResources(host, `${key}=${list.split(/[\s,;]+/).join("+")}`, place);
  if (workers) setWorkers(host, COUNT.exec(workers)?.[2] ?? workers, place);
  return host;
}

function parseLine(line: string, place: string): Host[] {
  const hosts: Host[] = [];
  for (const cell of line.replace(LIST, (list) => list.replaceAll(",", "+")).split(/[,;]/)) {
    for (const [i, word] of (cell.match(/\S+/g) ?? []).entries()) {
      const count = COUNT.exec(word);
      const host = hosts.at(-1);
      if (host && count) setWorkers(host, count[2] ?? count[3], place);
      else if (host && /^(labels?|gpus?)=/i.test(word)) setResources(host, word, place);
      // Open MPI's hosts files have this upper bound, which means nothing here.
      else if (host && /^max[_-]slots=\d+$/i.test(word)) continue;
      else if (i === 0 && !count) hosts.push(parseAddress(word, place));
      else if (!host) throw new InputError(`${place}: ${show(word)} must come after a host`);
      else {
        // A title, or a line of /etc/hosts, must not be taken for several machines.
        throw new InputError(
          `${place}: ${show(word)} follows ${host.label}, where only workers=N, labels=A,B and gpus=0,1 may: put commas between hosts, and # before a comment`,
        );
      }
    }
  }
  return hosts;
}

function setResources(host: Host, word: string, place: string): void {
  const items = word.slice(word.indexOf("=") + 1).split("+");
  const found = /^l/i.test(word)
    ? { labels: checkLabels(`${place}: labels`, items) }
    : { gpus: checkGpus(`${place}: gpus`, items) };
  mergeResources(host, found, place);
}

function mergeResources(host: Host, { labels, gpus }: Partial<Host>, place: string): void {
  if (labels) host.labels = checkLabels(`${place}: labels`, [...(host.labels ?? []), ...labels]);
  if (gpus && host.gpus && gpus.join() !== host.gpus.join())
    throw new InputError(`${place} gives ${host.label} the gpus ${gpus}, but it has ${host.gpus} already: keep one`);
  if (gpus) host.gpus = gpus;
}

function setWorkers(host: Host, text: string, place: string): void {
  const workers = wholeNumber(`${place}: workers`, numberOr(text), 1, MAX_WORKERS);
  if ((host.workers ?? workers) !== workers) {
    throw new InputError(`${place} gives ${host.label} both ${host.workers} and ${workers} workers: keep one`);
  }
  host.workers = workers;
}

/** A spreadsheet may write a whole number as 8.00 or 8E+00. */
function numberOr(text: string): number | string {
  return /^\d+(\.\d+)?(e\+?\d+)?$/i.test(text) ? Number(text) : text;
}

function parseAddress(word: string, place: string): Host {
  const address = word.replace(/^ssh:\/\/(.*?)\/?$/i, "$1");
  const at = address.lastIndexOf("@");
  const user = at < 0 ? undefined : address.slice(0, at);
  if (user?.includes(":")) throw new InputError(`${place} seems to hold a password, but ssh must log in with a key`);
  const rest = address.slice(at + 1);
  const parts = isIPv6(rest)
    ? [rest, rest]
    : (/^\[(.*)\](?::(.*))?$/.exec(rest) ?? /^([^:]*)(?::([^:]*))?$/.exec(rest));
  const [, name = "", portText] = parts ?? [];
  const fits = isIPv6(name) || (NAME.test(name) && !rest.startsWith("["));
  if (!fits || (user !== undefined && !USER.test(user))) throw badValue(`${place}: the host`, word, WANTED);
  const port = portText === undefined ? undefined : wholeNumber(`${place}: the port`, numberOr(portText), 1, 65_535);
  const label = `${user ? `${user}@` : ""}${port && isIPv6(name) ? `[${name}]` : name}${port ? `:${port}` : ""}`;
  return { label, name, user, port };
}
