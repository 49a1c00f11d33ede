import { setTimeout as sleep } from "node:timers/promises";
import { REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo } from "../../actors/messages/runs.js";
import { subjects } from "../../actors/messages/subjects.js";
import { InputError, RunError } from "../../src/errors.js";
import { checkGenes, checkGenome, geneNames } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";
import { isRecord, refuseUnknownFields } from "../../src/validation/checks.js";
import { CHECKS, makeCheck, reportKey } from "../node/checks.js";
import { pack, unpack } from "../packing.js";
import { joinJob } from "../store/bundle.js";
import { uniqueId } from "../store/record.js";
import { STORE_FORMAT, seal, unseal } from "../store/seal.js";
import { discoverNodes, isCompatible, NO_NODE_MS } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { withLink } from "../transport/open.js";
import { type CheckReport, type CheckRequest, checkReport } from "../worker/check-report.js";
import { checkRunOptions, type RunOptions } from "./options.js";
import { preflight } from "./preflight.js";
import { whyRefused } from "./wait-for-nodes.js";

const POLL_MS = 100;
const SILENT_NODE_MS = 15_000;
/** A check drops what a killed command has left in the store, once that is this old. */
const STALE_MS = 7 * 86_400_000;

export interface CheckOptions extends RunOptions {
  genes?: unknown;
  signal: AbortSignal;
}

export interface Checked {
  outline: Outline;
  /** Each node has one report, in order of name. */
  reports: { node: string; report: CheckReport }[];
}

/** Scores one genome of a problem file: on this machine, or with `server` on every node. */
export async function checkProblem(file: string, { genes, ...options }: CheckOptions): Promise<Checked> {
  const settings = checkRunOptions(options);
  const { data = {}, params = {}, server, signal } = options;
  const origin = { file, data, params, settings, concurrency: 1, remote: !!server };
  const { thread, outline, bundle } = await preflight(origin, signal);
  thread.end();
  try {
    const request = {
      bundle: joinJob(outline, { format: STORE_FORMAT, content: bundle }),
      genes: genesOf(genes, outline),
    };
    if (!server) return { outline, reports: [{ node: "local", report: await makeCheck(request, signal) }] };
    return { outline, reports: await withLink(options, (link) => checkOnNodes(link, request, signal)) };
  } catch (error) {
    throw signal.aborted ? new RunError("the check was stopped") : error;
  }
}

/** Any genome whose genes have names may be given by them. */
function genesOf(given: unknown, { genome }: Outline): CheckRequest["genes"] {
  if (given === undefined || given === "random") return given;
  const space = checkGenome(genome);
  if (space.fields || !isRecord(given)) return checkGenes("--genes", given, space);
  refuseUnknownFields("--genes", given, geneNames(space));
  const list = geneNames(space).map((name) => given[name]);
  return checkGenes("--genes", list, space);
}

async function checkOnNodes(link: Link, request: CheckRequest, signal: AbortSignal): Promise<Checked["reports"]> {
  const { store } = link.repository;
  const found = await discoverNodes(link, { least: 1, timeoutMs: NO_NODE_MS, quietMs: 400, signal });
  if (found.length === 0) throw new InputError(`there is no node ${store.place}: start one with \`atoll node\``);
  const key = `${Date.now()}-${uniqueId()}`;
  try {
    await store.put(CHECKS, key, seal(pack(request)));
    const nodes = found.filter(isCompatible).map(({ node }) => node);
    const reports = await awaitReports(link, key, nodes, signal);
    return found.map((presence) => ({
      node: presence.node.name,
      report: reports.get(presence.node.id) ?? { error: whyRefused(presence) },
    }));
  } finally {
    for (const other of await store.keys(CHECKS).catch(() => []))
      if (other.startsWith(key) || Date.now() - Number.parseInt(other, 10) > STALE_MS) await store.drop(CHECKS, other);
  }
}

async function awaitReports(
  link: Link,
  key: string,
  nodes: NodeInfo[],
  signal: AbortSignal,
): Promise<Map<string, CheckReport>> {
  const { store } = link.repository;
  const reports = new Map<string, CheckReport>();
  const heardAt = new Map(nodes.map(({ id }) => [id, performance.now()]));
  const unsubscribe = link.listen(subjects.presence, (message) => {
    if (message.type === "presence" && heardAt.has(message.node.id))
      heardAt.set(message.node.id, message.state === "gone" ? Number.NEGATIVE_INFINITY : performance.now());
  });
  const ask = (): void => link.send(subjects.allNodes, { type: "check", key });
  const timer = setInterval(ask, REPEAT_MS);
  try {
    for (ask(); reports.size < nodes.length; await sleep(POLL_MS, undefined, { signal })) {
      const keys = new Set(await store.keys(CHECKS));
      for (const [id, at] of heardAt) {
        if (reports.has(id)) continue;
        const stored = keys.has(reportKey(key, id)) && unseal(await store.get(CHECKS, reportKey(key, id)));
        if (stored) reports.set(id, checkReport.parse(unpack(stored.content)));
        else if (performance.now() - at > SILENT_NODE_MS) reports.set(id, { error: "the node has left, or died" });
      }
    }
    return reports;
  } finally {
    clearInterval(timer);
    unsubscribe();
  }
}
