import { Command } from "commander";
import type { RunOptions } from "../cluster/options.js";
import { addInputFlags, addServerFlags, addSettingFlags, parseValue } from "./flags.js";
import { interruptible } from "./interrupt.js";

interface RunFlags extends RunOptions {
  param?: Record<string, string>;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  atoll run problem.ts --islands 4 --seed 7
  atoll run problem.ts --data counts=mine.csv --time-limit 60 --json
  atoll run problem.ts --selection '{"name":"tournament","k":5}'
  atoll run problem.ts --server nats://host:4222 --min-nodes 3`;

export function runCommand(): Command {
  const command = new Command("run")
    .description("run a problem, on this machine's threads or on a cluster")
    .argument("<file>", "a TypeScript or JavaScript file whose default export is the problem")
    .option("--name <run>", "the run's name (default: made up from the file's)")
    .option("--json", "print the result as one JSON value");
  addInputFlags(command);
  addSettingFlags(command);
  command
    .optionsGroup("Placement, which never changes the result:")
    .option("--workers <n>", "worker threads (default: one a core); with --server, the most to use", parseValue)
    .option("--mode <mode>", "islands: always spread them over the workers; auto: do what is quickest (default)")
    .option("--min-nodes <n>", "wait for this many nodes before starting", parseValue)
    .option("--concurrency <n>", "async evaluations in flight on each worker (default: 1)", parseValue);
  addServerFlags(command);
  return command.addHelpText("after", EXAMPLES).action(runFile);
}

async function runFile(file: string, { param, json, ...options }: RunFlags): Promise<void> {
  const [{ run }, { ProgressView }, { printResult }] = await Promise.all([
    import("../cluster/run.js"),
    import("./output/progress.js"),
    import("./output/summary.js"),
  ]);
  const view = new ProgressView();
  const result = await interruptible((signal) =>
    run(file, {
      ...options,
      params: param,
      signal,
      onWait: (nodes) => view.say(`Waiting for nodes: ${nodes} of ${options.minNodes} are there.`),
      onStart: (started) => view.start(started),
      onProgress: (progress) => view.update(progress),
    }),
  ).finally(() => view.stop());
  view.showFirstFailure(result.cost.firstFailure);
  printResult(result, json);
}
