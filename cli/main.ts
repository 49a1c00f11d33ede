import { Command, CommanderError } from "commander";
import { VERSION } from "../cluster/version.js";
import { InputError, messageOf, RunError } from "../src/errors.js";
import { brokerCommand } from "./broker.js";
import { checkCommand } from "./check.js";
import { controlCommands } from "./control.js";
import { dashboardCommand } from "./dashboard.js";
import { filesCommand } from "./files.js";
import { initCommand } from "./init.js";
import { inspectCommands } from "./inspect.js";
import { launchCommand } from "./launch.js";
import { nodeCommand } from "./node.js";
import { printable } from "./output/text.js";
import { reportCommand } from "./report.js";
import { resumeCommand } from "./resume.js";
import { runCommand } from "./run.js";
import { speedupCommand } from "./speedup.js";

const FAILED = 1;
const BAD_INPUT = 2;

const program = new Command("atoll")
  .description("Genetic algorithms on one thread or many machines: one seed gives one result.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, "atoll: ")) });
for (const command of [
  initCommand(),
  checkCommand(),
  runCommand(),
  ...inspectCommands(),
  filesCommand(),
  resumeCommand(),
  ...controlCommands(),
  brokerCommand(),
  nodeCommand(),
  launchCommand(),
  speedupCommand(),
  reportCommand(),
  dashboardCommand(),
]) {
  program.addCommand(command.copyInheritedSettings(program));
}

// A reader such as `head` may close the pipe before all output is written, which is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    const expected = error instanceof InputError || error instanceof RunError;
    console.error(
      `atoll: ${printable(expected ? error.message : ((error as Error)?.stack ?? messageOf(error)), true)}`,
    );
    process.exitCode ||= error instanceof InputError ? BAD_INPUT : FAILED;
  }
}

// The NATS client leaves its socket open when a dial times out, which would keep the process alive.
process.stdout.write("", () => process.stderr.write("", () => setTimeout(() => process.exit(), 200).unref()));
