import { createHash } from "node:crypto";
import { MAX_WORKERS } from "../../actors/messages/runs.js";
import { badValue } from "../../src/errors.js";
import { wholeNumber } from "../../src/validation/checks.js";
import { readDataFile } from "../data/file.js";
import type { ServerOptions } from "../transport/connect.js";
import { parseServers } from "../transport/servers.js";
import type { Host } from "./hosts.js";
import type { AgentRequest, Outcome } from "./protocol.js";
import { makeRuntimePackage } from "./runtime-package.js";
import { type SshOptions, sendRequest } from "./ssh.js";

export interface LaunchOptions extends Partial<ServerOptions>, SshOptions {
  down?: boolean;
  /** A host gets this many workers if its line in the hosts file gives no number. */
  workers?: number;
  /** Builds, logs and pid files go into this folder on each host. */
  dir: string;
  /** At most this many hosts are contacted at a time. */
  parallel: number;
}

export type HostReport = { host: string } & Outcome;

const LOOPBACK = /^((.+\.)?localhost\.?|127(\.\d+){1,3}|0\.0\.0\.0|\[::1?\])$/i;
const LONGEST_NODE_NAME = 100;

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 12);

/** Starts or stops a node on each host. A host that fails holds up no other. The reports are in the hosts' order. */
export async function launch(
  hosts: Host[],
  options: LaunchOptions,
  onReport: (report: HostReport) => void,
): Promise<HostReport[]> {
  checkOptions(options);
  const runtime = makeRuntimePackage();
  const requestFor = options.down ? downRequests(options) : upRequests(options, runtime.id);
  const reports: HostReport[] = [];
  const queue = hosts.entries();
  const work = async (): Promise<void> => {
    for (const [i, host] of queue) {
      reports[i] = { host: host.label, ...(await sendRequest(host, requestFor(host), runtime, options)) };
      onReport(reports[i]);
    }
  };
  await Promise.all(Array.from({ length: options.parallel }, work));
  return reports;
}

function checkOptions({ workers, parallel, timeout, node, dir, sshConfig, sshOption = [] }: LaunchOptions): void {
  if (workers !== undefined) wholeNumber("--workers", workers, 1, MAX_WORKERS);
  wholeNumber("--parallel", parallel, 1, 256);
  wholeNumber("--timeout", timeout, 1, 86_400);
  // The path goes to the host's shell unquoted, so that ~ means the home folder there.
  if (!/^[\w~/.][\w/.+@-]*$/.test(node)) throw badValue("--node", node, "a path with no spaces or shell characters");
  if (dir === "") throw badValue("--dir", dir, "the path of a folder");
  if (sshConfig !== undefined && !["none", "/dev/null"].includes(sshConfig)) {
    readDataFile(sshConfig, `the ssh configuration ${sshConfig}`);
  }
  for (const option of sshOption) {
    if (!/^[a-z]\w*[= ]/i.test(option)) throw badValue("--ssh-option", option, "NAME=VALUE, such as ProxyJump=gate");
  }
}

function nodeName({ label }: Host): string {
  return label.length <= LONGEST_NODE_NAME ? label : `${label.slice(0, 80)}-${digest(label)}`;
}

/** Gives an id for a list of servers, which does not depend on their order, their case or any password. */
function clusterOf(server: string): string {
  const addresses = parseServers(server).map(
    ({ url: { hostname, port } }) => `${hostname.toLowerCase()}:${port || 4222}`,
  );
  return digest(addresses.sort().join());
}

function upRequests(
  { server, token, creds, tlsCa, tlsCert, tlsKey, workers, dir }: LaunchOptions,
  build: string,
): (host: Host) => AgentRequest {
  if (!server) throw badValue("--server", undefined, "the URL that `atoll broker` printed, such as nats://host:4222");
  const contentOf = (file: string | undefined, kind: string): string | undefined =>
    file === undefined ? undefined : Buffer.from(readDataFile(file, `the ${kind} file ${file}`)).toString("base64");
  const shared = {
    action: "up",
    folder: dir,
    cluster: clusterOf(server),
    server,
    loopback: parseServers(server).every(({ url }) => LOOPBACK.test(url.hostname)),
    token: token || undefined,
    creds: contentOf(creds, "credentials"),
    tlsCa: contentOf(tlsCa, "CA"),
    tlsCert: contentOf(tlsCert, "certificate"),
    tlsKey: contentOf(tlsKey, "key"),
  } as const;
  return (host) => ({
    ...shared,
    build,
    name: nodeName(host),
    workers: host.workers ?? workers,
    labels: host.labels,
    gpus: host.gpus,
  });
}

function downRequests({ server, dir }: LaunchOptions): (host: Host) => AgentRequest {
  const cluster = server ? clusterOf(server) : undefined;
  return (host) => ({ action: "down", folder: dir, name: nodeName(host), cluster });
}
