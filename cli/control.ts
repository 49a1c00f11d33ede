import type { Command } from "commander";
import { PAUSE_GRACE_SECONDS } from "../cluster/grace.js";
import { addGraceFlag } from "./flags.js";
import { linkedCommand } from "./linked.js";

export function controlCommands(): Command[] {
  const actions = () => import("./control-actions.js");
  return [
    linkedCommand(
      "pause <run>",
      "save a run and free its workers",
      async () => (await actions()).pause,
      (command) => addGraceFlag(command, "first", PAUSE_GRACE_SECONDS),
    ),
    linkedCommand(
      "stop <run>",
      "end a run with the best so far",
      async () => (await actions()).stop,
      (command) => addGraceFlag(command, "first", 0),
    ),
    linkedCommand(
      "remove <run>",
      "delete all that is stored of a run",
      async () => (await actions()).remove,
      (command) => command.option("--force", "stop it first if it is running"),
    ),
  ];
}
