import { Command } from "commander";
import type { ResumeOptions } from "../cluster/client/options.js";
import { addHistoryFlags, addPlacementFlags, addServerFlags, addSettingFlags } from "./flags.js";
import { interruptSignal } from "./interrupt.js";

const EXAMPLES = `
Examples:
  atoll resume night-run
  atoll resume night-run --generations 5000 --stall off`;

export function resumeCommand(): Command {
  const command = new Command("resume")
    .description("continue a killed, paused or finished run")
    .argument("<run>", "the run's name")
    .option("--detach", "continue the run, and leave it running")
    .option("--json", "print the result as one JSON value");
  const limits = ["generations", "stall", "target", "maxEvaluations", "timeLimit"];
  addSettingFlags(command, "Higher limits, or off, counted from the run's start:", limits);
  addHistoryFlags(addPlacementFlags(command));
  addServerFlags(command);
  return command.addHelpText("after", EXAMPLES).action(resume);
}

async function resume(
  name: string,
  flags: ResumeOptions & { json?: boolean; detach?: boolean; grace: number },
): Promise<void> {
  const [{ resumeRun }, { ProgressView }, { awaitOrDetach, eventsShownIn }] = await Promise.all([
    import("../cluster/client/run.js"),
    import("./output/progress.js"),
    import("./await-run.js"),
  ]);
  const { json, detach, grace, ...options } = flags;
  const view = new ProgressView();
  const events = { ...eventsShownIn(view, options.minNodes), signal: interruptSignal(grace) };
  try {
    const handle = await resumeRun(name, { ...options, ...events });
    await awaitOrDetach(handle, view, { json, detach });
  } finally {
    view.stop();
  }
}
