import { Command } from "commander";
import { badValue } from "../src/errors.js";
import type { FilesFlags } from "./files-action.js";
import { addServerFlags } from "./flags.js";

const EXAMPLES = `
Examples:
  atoll files night-run
  atoll files night-run best --out best
  atoll files night-run 17 --out crash`;

export function filesCommand(): Command {
  const command = new Command("files")
    .description("fetch the logs and files of a program's best evaluation, or of a failed one")
    .argument("<run>", "the run's name")
    .argument("[evaluation]", "best, or an id from `atoll history`; without it, list what was kept", parseEvaluation)
    .option("--out <folder>", "write to this new or empty folder (default: RUN-EVALUATION)")
    .option("--json", "print one JSON value");
  addServerFlags(command);
  return command
    .addHelpText("after", EXAMPLES)
    .action(async (run: string, which: number | "best" | undefined, flags: FilesFlags) =>
      (await import("./files-action.js")).files(run, which, flags),
    );
}

function parseEvaluation(text: string): number | "best" {
  if (text === "best") return text;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw badValue("the evaluation", text, '"best", or an id from `atoll history`');
}
