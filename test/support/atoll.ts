import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { startBroker } from "../../cluster/broker/start.js";
import { scratchFolder } from "./scratch.js";

export const PATIENTLY = { timeout: 40_000, interval: 20 };

export const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

interface Where {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** The command runs on this Node, or else on the one that runs the tests. */
  execPath?: string;
}

/** Starts the built command in a process group of its own, as a shell would. The caller must end it. */
export function spawnAtoll(args: string[], { cwd, env, execPath = process.execPath }: Where) {
  const child = spawn(execPath, [fromRoot("bin/atoll.js"), ...args], {
    cwd,
    env: { ...process.env, ATOLL_SERVER: "", ATOLL_TOKEN: "", ...env },
    detached: true,
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (chunk) => (output.stdout += chunk));
  child.stderr.setEncoding("utf8").on("data", (chunk) => (output.stderr += chunk));
  const ended = once(child, "close").then(([status]) => ({ status: status as number | null, ...output }));
  const says = async (pattern: RegExp | string): Promise<void> => {
    while (!output.stderr.match(pattern)) {
      const over = await Promise.race([once(child.stderr, "data").then(() => false), ended.then(() => true)]);
      if (over) expect(output.stderr).toMatch(pattern);
    }
  };
  const kill = async (signal: NodeJS.Signals = "SIGKILL") => {
    child.kill(signal);
    return await ended;
  };
  return { pid: child.pid as number, output, ended, says, kill };
}

export type Command = ReturnType<typeof spawnAtoll>;

/** Starts the command for as long as the test lasts. */
export function startAtoll(args: string[], where: Where = {}): Command {
  const command = spawnAtoll(args, { ...where, cwd: where.cwd ?? scratchFolder() });
  onTestFinished(async () => void (await command.kill()));
  return command;
}

export const atoll = (args: string[], where?: Where): Command["ended"] => startAtoll(args, where).ended;

/** Starts a real nats-server and real nodes, named a, b, c and so on, in a folder that holds none of a test's files. */
export async function startCluster(workersByNode: number[], token?: string) {
  const folder = mkdtempSync(join(tmpdir(), "atoll-cluster-"));
  const store = join(folder, "broker");
  let broker = await startBroker({ port: 0, store, token });
  const nodes: Record<string, Command> = {};
  const addNode = async (workers: number, execPath?: string, flags: string[] = []): Promise<Command> => {
    const name = String.fromCharCode(97 + Object.keys(nodes).length);
    const args = ["node", "--server", broker.url, "--workers", String(workers), "--name", name, ...flags];
    nodes[name] = spawnAtoll(args, { cwd: folder, env: { ATOLL_TOKEN: token ?? "", TEST_NODE: name }, execPath });
    await nodes[name].says('"msg":"ready"');
    return nodes[name];
  };
  await Promise.all(workersByNode.map((workers) => addNode(workers)));
  return {
    server: broker.url,
    store,
    nodes,
    addNode,
    async killBroker(): Promise<void> {
      process.kill(broker.pid, "SIGKILL");
      await broker.exited;
    },
    async restartBroker(): Promise<void> {
      broker = await startBroker({ port: broker.port, store, token });
    },
    async stop(): Promise<void> {
      await Promise.all(Object.values(nodes).map((node) => node.kill()));
      await broker.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** Starts a cluster that ends with the test. */
export async function ownCluster(workersByNode: number[], token?: string): Promise<Cluster> {
  const cluster = await startCluster(workersByNode, token);
  onTestFinished(cluster.stop);
  return cluster;
}
