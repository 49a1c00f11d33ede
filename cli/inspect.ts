import type { Command } from "commander";
import { linkedCommand } from "./linked.js";

export function inspectCommands(): Command[] {
  const actions = () => import("./inspect-actions.js");
  return [
    linkedCommand("runs", "list the runs", async () => (await actions()).runs),
    linkedCommand("nodes", "list the nodes", async () => (await actions()).nodes),
    linkedCommand("status <run>", "show a run's islands and its best so far", async () => (await actions()).status),
    linkedCommand(
      "watch <run>",
      "follow a run to its end; Ctrl-C leaves it running",
      async () => (await actions()).watch,
    ),
    linkedCommand("result <run>", "print a finished run's result", async () => (await actions()).result),
  ];
}
