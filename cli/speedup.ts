import { Command } from "commander";
import type { StudyOptions, StudySettings } from "../report/speedup/options.js";
import { addInputFlags, addServerFlags, addSettingFlags, parseValue } from "./flags.js";
import { interruptSignal } from "./interrupt.js";

interface SpeedupFlags extends StudySettings, Omit<StudyOptions, "file" | "modes" | "pauses" | "params" | "settings"> {
  mode?: StudyOptions["modes"];
  pause?: number[];
  param?: Record<string, string>;
  json?: boolean;
}

const NOTES = `
Without a file the fitness only blocks, as in Scrucca (2017), and the default is a cut of that study
with 20 generations. The seed is 1 unless given, and goes up by one with each repeat. Each run is saved
as it ends, and the same command continues.

Examples:
  atoll speedup
  atoll speedup --paper
  atoll speedup --pause 0.01,0.1 --mode master-slave --workers 1,4,16
  atoll speedup problem.ts --parallel auto
  atoll speedup problem.ts --generations 10 --server nats://host:4222`;

/** Parses values with commas between them. The flag may also be repeated. */
function list(text: string, before: unknown[] = []): unknown[] {
  return [...before, ...text.split(",").map((part) => parseValue(part.trim()))];
}

export function speedupCommand(): Command {
  const command = new Command("speedup")
    .description("measure what more workers buy, and fit Amdahl's law")
    .argument("[file]", "a problem of your own (default: the paper's blocking fitness)")
    .option(
      "--workers <list>",
      "counts to compare (default: 1,2,4,8,16; with a file, doubling up to all there are)",
      list,
    )
    .option("--mode <list>", "master-slave, islands (default: both, but for a file with one island)", list)
    .option("--pause <list>", "seconds for which the paper's fitness blocks (default: 0.01)", list)
    .option("--repeats <n>", "runs to average (default: 3)", parseValue)
    .option("--paper", "the paper's whole design, which takes days: 4 pauses, 100 generations, 10 repeats")
    .option(
      "--out <path>",
      "save as PATH.json, PATH.csv and PATH.html (default: speedup, speedup-paper or speedup-FILE)",
    )
    .option("--fresh", "replace the saved study, and not continue it")
    .option("--json", "print the study as one JSON value");
  addInputFlags(command);
  addSettingFlags(command);
  addServerFlags(command);
  command.option("--min-nodes <n>", "wait for this many nodes before starting", parseValue);
  return command.addHelpText("after", NOTES).action(study);
}

async function study(file: string | undefined, flags: SpeedupFlags): Promise<void> {
  const [{ runStudy }, { printStudy, say, studyProgress }] = await Promise.all([
    import("../report/speedup/study.js"),
    import("./output/speedup.js"),
  ]);
  const { workers, mode, pause, repeats, paper, out, fresh, json, data, param, ...rest } = flags;
  const { server, token, creds, tlsCa, tlsCert, tlsKey, minNodes, ...settings } = rest;
  const options: StudyOptions = {
    ...{ file, workers, modes: mode, pauses: pause, repeats, paper, settings, data, params: param },
    ...{ out, fresh, server, token, creds, tlsCa, tlsCert, tlsKey, minNodes },
    onWait: (nodes) => say(`Waiting for nodes: ${nodes} of ${minNodes} are there.`),
  };
  printStudy(await runStudy({ ...options, signal: interruptSignal() }, studyProgress), json);
}
