import { once } from "node:events";
import type { Command } from "commander";
import { wholeNumber } from "../src/validation/checks.js";
import { parseValue } from "./flags.js";
import { interruptSignal } from "./interrupt.js";
import { type LinkedAction, type LinkedFlags, linkedCommand } from "./linked.js";

const DEFAULT_PORT = 4280;

const dashboard: LinkedAction<LinkedFlags & { port?: unknown }> = async (link, _, flags) => {
  const port = wholeNumber("--port", flags.port ?? DEFAULT_PORT, 0, 65_535);
  const { serveDashboard } = await import("../report/dashboard/server.js");
  const signal = interruptSignal();
  const url = await serveDashboard(link, port, signal);
  console.log(flags.json ? JSON.stringify({ url }) : url);
  console.error(`The dashboard shows the runs ${link.repository.store.place}. Ctrl-C ends it.`);
  if (!signal.aborted) await once(signal, "abort");
};

export function dashboardCommand(): Command {
  return linkedCommand(
    "dashboard",
    "serve a live, read-only page of the runs and the nodes",
    async () => dashboard,
    (command) =>
      command.option("--port <n>", `on 127.0.0.1; 0 takes any that is free (default: ${DEFAULT_PORT})`, parseValue),
  );
}
