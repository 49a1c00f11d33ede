// Runs on a host, with nothing but Node: the build bundles it into one script, which ssh's standard input delivers.
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf } from "../../../src/errors.js";
import { type DownOrder, failed, MARK, type Order, type Outcome, type Reply, type UpOrder } from "../protocol.js";
import { isCurrent, nodeState, startNode } from "./node.js";
import { readPidFile, stop, withLock } from "./pid-file.js";
import { unpack } from "./unpack.js";

/** The lines of standard input, from the bootstrap that ran this script. */
declare const atollInput: AsyncIterator<string>;

async function nextLine(): Promise<string> {
  const { done, value } = await atollInput.next();
  if (done) throw new Error("the connection ended");
  return value;
}

function say(reply: Reply): void {
  process.stdout.write(`\n${MARK}${JSON.stringify(reply)}\n`);
}

const rootOf = ({ folder }: Order): string => resolve(homedir(), folder.replace(/^~(\/|$)/, ""));
const nodesOf = (order: Order): string =>
  join(rootOf(order), "nodes", order.name.toLowerCase().replace(/[^\w.@-]/g, "+"));

/** Whether ssh came from another machine. */
function isRemote(): boolean {
  const [client, , server] = (process.env.SSH_CONNECTION ?? "").split(" ");
  return Boolean(client) && client !== server && !/^(::ffff:)?127\./.test(client);
}

async function up(order: UpOrder): Promise<Outcome> {
  if (order.loopback && isRemote()) {
    const advice = "start the broker with --host 0.0.0.0, and give the URL that it prints";
    return failed("loopback", `the server's address is a loopback one, which there means the host itself: ${advice}`);
  }
  const build = join(rootOf(order), "builds", order.build);
  const home = join(nodesOf(order), order.cluster);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const copied = !existsSync(build);
  if (copied) {
    say({ need: "build" });
    unpack(await nextLine(), build);
  }
  return await withLock(home, async () => {
    const running = readPidFile(join(home, "node.pid"));
    if (running && isCurrent(home, order)) return nodeState(home, running.pid, "running", copied);
    if (running) await stop(running);
    return await startNode(home, build, order, running ? "restarted" : "started", copied);
  });
}

async function down(order: DownOrder): Promise<Outcome> {
  const nodes = nodesOf(order);
  const clusters = existsSync(nodes) ? readdirSync(nodes) : [];
  const stopIn = (home: string): Promise<boolean> =>
    withLock(home, async () => {
      const running = readPidFile(join(home, "node.pid"));
      if (running) await stop(running);
      for (const file of ["node.pid", "settings", "creds", "tls-ca"]) rmSync(join(home, file), { force: true });
      return running !== undefined;
    });
  const meant = clusters.filter((cluster) => /^[\da-f]+$/.test(cluster) && cluster === (order.cluster ?? cluster));
  const stopped = await Promise.all(meant.map((cluster) => stopIn(join(nodes, cluster))));
  return { state: stopped.includes(true) ? "stopped" : "absent" };
}

async function obey(): Promise<Outcome> {
  const order: Order = JSON.parse(await nextLine());
  return order.action === "up" ? await up(order) : await down(order);
}

// With the connection gone, the work in hand is still seen through, so that no node is left without its pid file.
process.stdout.on("error", () => {});
void obey()
  .catch((error) => failed("other", messageOf(error)))
  .then((outcome) => {
    say(outcome);
    process.stdout.write("", () => process.exit());
  });
