import type { Command } from "commander";
import { linkedCommand } from "./linked.js";

export function controlCommands(): Command[] {
  const actions = () => import("./control-actions.js");
  return [
    linkedCommand("pause <run>", "save a run and free its workers", async () => (await actions()).pause),
    linkedCommand("stop <run>", "end a run with the best so far", async () => (await actions()).stop),
    linkedCommand(
      "remove <run>",
      "delete all that is stored of a run",
      async () => (await actions()).remove,
      (command) => command.option("--force", "stop it first if it is running"),
    ),
  ];
}
