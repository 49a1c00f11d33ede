import { Command, Option } from "commander";
import { BROKER_DEFAULTS } from "../cluster/broker/defaults.js";
import type { Broker } from "../cluster/broker/start.js";
import { RunError } from "../src/errors.js";

interface BrokerFlags {
  host: string;
  port: string;
  store: string;
  token?: string;
  install?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  atoll broker --install         get a nats-server, once
  atoll broker                   serve this machine only
  atoll broker --host 0.0.0.0    serve other machines too, with a token that it makes and prints

ATOLL_NATS_SERVER names the nats-server program to run, if it is not on PATH.`;

export function brokerCommand(): Command {
  const token = new Option("--token <token>", "what clients must send; beyond loopback one is made if none is given");
  return new Command("broker")
    .description("start a NATS server for nodes and runs to meet at")
    .option("--host <host>", "the address to listen on; 0.0.0.0 for all", BROKER_DEFAULTS.host)
    .option("--port <port>", "the port to listen on; 0 for any free one", String(BROKER_DEFAULTS.port))
    .option("--store <dir>", "the folder that keeps runs and checkpoints", BROKER_DEFAULTS.store)
    .addOption(token.env("ATOLL_TOKEN"))
    .option("--install", "get a nats-server if there is none, and exit")
    .option("--json", "print one JSON value")
    .addHelpText("after", EXAMPLES)
    .action((flags: BrokerFlags, command: Command) => {
      const source = command.getOptionValueSource("token");
      // The title replaces the arguments in the process list, which hides the token from other users.
      if (source === "cli") process.title = "atoll broker";
      // An empty variable is an unset one, but an empty flag is a mistake.
      if (source === "env" && flags.token === "") flags.token = undefined;
      return flags.install ? install(flags) : serve(flags);
    });
}

async function install({ json }: BrokerFlags): Promise<void> {
  const { installServer } = await import("../cluster/broker/install.js");
  const { path, installed } = await installServer((step) => console.error(step));
  if (json) console.log(JSON.stringify({ path, installed }));
  else console.log(installed ? `Installed nats-server at ${path}` : `nats-server is already installed, at ${path}`);
}

async function serve(flags: BrokerFlags): Promise<void> {
  const stopping = new AbortController();
  const onSignal = (signal: NodeJS.Signals): void => {
    process.exitCode = signal === "SIGINT" ? 130 : 0;
    stopping.abort();
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  try {
    await serveUntil(stopping.signal, flags);
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    process.off("SIGINT", onSignal).off("SIGTERM", onSignal);
  }
}

/** Runs the broker until the signal aborts or the server dies. It ends only by throwing, once the server is gone. */
async function serveUntil(signal: AbortSignal, flags: BrokerFlags): Promise<never> {
  const { startBroker } = await import("../cluster/broker/start.js");
  const { checkPort } = await import("../cluster/broker/address.js");
  const { describeExit } = await import("../cluster/broker/log.js");
  const port = checkPort(/^\d+$/.test(flags.port) ? Number(flags.port) : flags.port);
  const broker = await startBroker({ host: flags.host, port, store: flags.store, token: flags.token, signal });
  signal.addEventListener("abort", broker.stop);
  announce(broker, flags);
  const exit = await broker.exited;
  throw new RunError(`nats-server ${describeExit(exit)}${exit.log ? `. Its log ends:\n${exit.log}` : ""}`);
}

function announce({ url, pid, token }: Broker, flags: BrokerFlags): void {
  // A token that the user gave is never shown.
  const made = flags.token === undefined ? token : undefined;
  if (flags.json) {
    console.log(JSON.stringify({ url, pid, token: made }));
    return;
  }
  const prefix = made ? `ATOLL_TOKEN=${made} ` : "";
  // Shells read the brackets of an IPv6 address as a pattern.
  const server = url.includes("[") ? `"${url}"` : url;
  const needs = flags.token === undefined ? "" : ", with your token in ATOLL_TOKEN";
  console.error(`The broker is up until Ctrl-C. Join nodes to it and start a run${needs}:`);
  console.log(`${prefix}atoll node --server ${server}\n${prefix}atoll run problem.ts --server ${server}`);
}
