// The agent runs on a host that has nothing but Node. The build bundles it into one script, which ssh delivers.
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf } from "../../../src/errors.js";
import {
  type AgentRequest,
  type DownRequest,
  failed,
  MARK,
  type Outcome,
  type Reply,
  type UpRequest,
} from "../protocol.js";
import { isCurrent, nodeState, startNode } from "./node.js";
import { readPidFile, stop, withLock } from "./pid-file.js";
import { unpack } from "./unpack.js";

/** The bootstrap script in ssh.ts defines this iterator over the lines of standard input. */
declare const atollInput: AsyncIterator<string>;

async function nextLine(): Promise<string> {
  const { done, value } = await atollInput.next();
  if (done) throw new Error("the connection ended");
  return value;
}

function sendReply(reply: Reply): void {
  process.stdout.write(`\n${MARK}${JSON.stringify(reply)}\n`);
}

const rootOf = ({ folder }: AgentRequest): string => resolve(homedir(), folder.replace(/^~(\/|$)/, ""));
const nodesOf = (request: AgentRequest): string =>
  join(rootOf(request), "nodes", request.name.toLowerCase().replace(/[^\w.@-]/g, "+"));

/** Tells whether the ssh connection came from another machine. */
function isRemote(): boolean {
  const [client, , server] = (process.env.SSH_CONNECTION ?? "").split(" ");
  return Boolean(client) && client !== server && !/^(::ffff:)?127\./.test(client);
}

async function up(request: UpRequest): Promise<Outcome> {
  if (request.loopback && isRemote()) {
    const advice = "start the broker with --host 0.0.0.0, and give the URL that it prints";
    return failed("loopback", `the server's address is a loopback one, which there means the host itself: ${advice}`);
  }
  const build = join(rootOf(request), "builds", request.build);
  const home = join(nodesOf(request), request.cluster);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const copied = !existsSync(build);
  if (copied) {
    sendReply({ need: "build" });
    unpack(await nextLine(), build);
  }
  return await withLock(home, async () => {
    const running = readPidFile(join(home, "node.pid"));
    if (running && isCurrent(home, request)) return nodeState(home, running.pid, "running", copied);
    if (running) await stop(running);
    return await startNode(home, build, request, running ? "restarted" : "started", copied);
  });
}

async function down(request: DownRequest): Promise<Outcome> {
  const nodes = nodesOf(request);
  const clusters = existsSync(nodes) ? readdirSync(nodes) : [];
  const stopIn = (home: string): Promise<boolean> =>
    withLock(home, async () => {
      const running = readPidFile(join(home, "node.pid"));
      if (running) await stop(running);
      for (const file of ["node.pid", "settings", "creds", "tls-ca"]) rmSync(join(home, file), { force: true });
      return running !== undefined;
    });
  const meant = clusters.filter((cluster) => /^[\da-f]+$/.test(cluster) && cluster === (request.cluster ?? cluster));
  const stopped = await Promise.all(meant.map((cluster) => stopIn(join(nodes, cluster))));
  return { state: stopped.includes(true) ? "stopped" : "absent" };
}

async function handleRequest(): Promise<Outcome> {
  const request: AgentRequest = JSON.parse(await nextLine());
  return request.action === "up" ? await up(request) : await down(request);
}

// The agent finishes its work even if the connection is gone, so that no node is left without its pid file.
process.stdout.on("error", () => {});
void handleRequest()
  .catch((error) => failed("other", messageOf(error)))
  .then((outcome) => {
    sendReply(outcome);
    process.stdout.write("", () => process.exit());
  });
