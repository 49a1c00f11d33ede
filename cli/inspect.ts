import type { Command } from "commander";
import { parseValue } from "./flags.js";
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
    linkedCommand(
      "history <run>",
      "list a run's evaluations, also while it is going on",
      async () => (await import("./history.js")).listHistory,
      (command) =>
        command
          .option("--csv", "print CSV")
          .option("--out <file>", "write to this file: JSON if its name ends in .json, and otherwise CSV")
          .option("--failed", "list only the failed ones")
          .option("--best <n>", "list only the best n, the best first", parseValue),
    ),
  ];
}
