import { once } from "node:events";
import { availableParallelism, hostname } from "node:os";
import { Command } from "commander";
import { SIGTERM_GRACE_SECONDS } from "../cluster/grace.js";
import type { ServerOptions } from "../cluster/transport/connect.js";
import { badValue } from "../src/errors.js";
import { wholeNumber } from "../src/validation/checks.js";
import { addGraceFlag, addServerFlags, gather, parseValue } from "./flags.js";
import { interruptSignal } from "./interrupt.js";

interface NodeFlags extends Partial<ServerOptions> {
  workers?: number;
  name?: string;
  label?: string[];
  gpus?: string;
  grace: number;
}

const EXAMPLES = `
A node runs whatever code the cluster sends it. Join only a server that you trust.

Example:
  atoll node --server nats://host:4222 --workers 8 --name lab-3`;

export function nodeCommand(): Command {
  const command = new Command("node")
    .description("lend this machine to a cluster")
    .option("--workers <n>", "worker threads (default: one a core)", parseValue)
    .option("--name <node>", "what results and logs call this node (default: the host's name and the process id)")
    .option("--label <name>", "what this node has, for runs that --require it; may be repeated", gather)
    .option(
      "--gpus <list>",
      "devices such as 0,1: each slot gets one as CUDA_VISIBLE_DEVICES, and there is a worker for each",
    );
  addGraceFlag(command, "at SIGTERM or Ctrl-C", SIGTERM_GRACE_SECONDS);
  addServerFlags(command);
  return command.addHelpText("after", EXAMPLES).action(serve);
}

async function serve(flags: NodeFlags): Promise<void> {
  const [{ pino }, { MAX_WORKERS }, { connectToServer }, { serverName }, { ClusterNode }, { checkGpus, checkLabels }] =
    await Promise.all([
      import("pino"),
      import("../actors/messages/runs.js"),
      import("../cluster/transport/connect.js"),
      import("../cluster/transport/servers.js"),
      import("../cluster/node/node.js"),
      import("../cluster/labels.js"),
    ]);
  const { server, name = `${hostname()}-${process.pid}` } = flags;
  if (!server) throw badValue("--server", server, "the URL that `atoll broker` printed, such as nats://host:4222");
  if (!/^[^\p{C}]{1,100}$/u.test(name)) throw badValue("--name", name, "1 to 100 printable characters");
  const labels = checkLabels("--label", flags.label ?? []);
  const gpus = flags.gpus === undefined ? undefined : checkGpus("--gpus", flags.gpus);
  const workers = wholeNumber("--workers", flags.workers ?? gpus?.length ?? availableParallelism(), 1, MAX_WORKERS);
  const log = pino(
    { base: { node: name }, timestamp: pino.stdTimeFunctions.isoTime },
    pino.destination({ fd: 2, sync: true }),
  );
  const signal = interruptSignal();
  const link = await connectToServer({ ...flags, server }, log);
  const node = new ClusterNode(link, { name, workers, labels, gpus, server: { ...flags, server } });
  await node.startThreads();
  log.info({ server: serverName(server), workers, pid: process.pid }, "ready");
  if (!signal.aborted) await once(signal, "abort");
  log.info({}, "handing over");
  await node.leave(flags.grace);
  await link.close();
  log.info({}, "stopped");
}
