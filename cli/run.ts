import { Command } from "commander";
import type { RunOptions } from "../cluster/client/options.js";
import {
  addHistoryFlags,
  addInputFlags,
  addPlacementFlags,
  addServerFlags,
  addSettingFlags,
  parseValue,
} from "./flags.js";
import { interruptSignal } from "./interrupt.js";

interface RunFlags extends RunOptions {
  param?: Record<string, string>;
  json?: boolean;
  detach?: boolean;
  grace: number;
}

const EXAMPLES = `
Examples:
  atoll run problem.ts --islands 4 --seed 7
  atoll run problem.ts --algorithm auto --parallel auto
  atoll run problem.ts --data counts=mine.csv --time-limit 60 --json
  atoll run problem.ts --selection '{"name":"tournament","k":5}'
  atoll run problem.ts --warm-start earlier.csv --max-evaluations 200
  atoll run problem.ts --server nats://host:4222 --min-nodes 3`;

export function runCommand(): Command {
  const command = new Command("run")
    .description("run a problem, on this machine's threads or on a cluster")
    .argument("<file>", "the problem, in TypeScript, JavaScript or JSON")
    .option("--name <run>", "the run's name (default: made up from the file's)")
    .option("--detach", "start the run, print its name, and leave it running")
    .option("--json", "print the result as one JSON value");
  addInputFlags(command);
  command.option(
    "--warm-start <run-or-csv>",
    "start from the scored rows of a run or a table; may be repeated",
    (source: string, before: string[] = []) => [...before, source],
  );
  addSettingFlags(command);
  addPlacementFlags(command).option(
    "--concurrency <n>",
    "async evaluations in flight on each worker (default: 1)",
    parseValue,
  );
  addHistoryFlags(command);
  addServerFlags(command);
  return command.addHelpText("after", EXAMPLES).action(runFile);
}

async function runFile(file: string, { param, json, detach, grace, ...options }: RunFlags): Promise<void> {
  const [{ startRun }, { nameAfter }, { ProgressView }, { awaitOrDetach, eventsShownIn }] = await Promise.all([
    import("../cluster/client/run.js"),
    import("../cluster/client/create.js"),
    import("./output/progress.js"),
    import("./await-run.js"),
  ]);
  const name = options.name ?? nameAfter(file);
  const view = new ProgressView();
  const events = { ...eventsShownIn(view, options.minNodes), signal: interruptSignal(grace) };
  try {
    const handle = await startRun(file, { ...options, ...events, name, params: param });
    await awaitOrDetach(handle, view, { json, detach });
  } finally {
    view.stop();
  }
}
