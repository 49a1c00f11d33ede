import { setTimeout as sleep } from "node:timers/promises";
import { Fault } from "../../src/failure.js";
import type { Genes } from "../../src/genome/genome.js";
import type { FitnessContext } from "../../src/problem/problem.js";
import type { Declaration, ProgramFile } from "./declaration.js";
import type { WorkingFolder } from "./folder.js";
import type { ProgramInputs } from "./inputs.js";
import { type Logs, quoteLogs } from "./logs.js";
import type { OutputReader, Reading } from "./read.js";
import { Interruption, type Job, programFault, type Runner } from "./runner.js";
import type { ProgramScore } from "./score.js";

/** Seeds run from 1 to this, because R's `set.seed` takes nothing larger and some generators refuse 0. */
const LARGEST_SEED = 2 ** 31 - 1;
/** A node that was ended together with its programs knows of its own end by this time. */
const INTERRUPTION_PAUSE_MS = 1000;

/** A program is a declaration that has been checked against its problem's genome and objectives. */
export interface Program {
  declaration: Declaration;
  inputs: ProgramInputs;
  /** There is no reader if the program prints its score. */
  reader: OutputReader | undefined;
  reuseFolder: boolean;
}

/** A trial is all that is known of one evaluation by a program. It has either a score or a fault. */
export interface Trial {
  program: Program;
  x: Genes;
  command: string[];
  /** These are the templates, filled in. */
  written: ProgramFile[];
  folder: WorkingFolder;
  /** There are no logs if the program was not started. */
  logs?: Logs;
  readings: Reading[];
  score?: ProgramScore;
  fault?: Fault;
}

/** A workplace is a folder with the program in it, and makes one evaluation at a time. */
export class Workplace {
  private used = false;

  constructor(
    private readonly program: Program,
    private readonly folder: WorkingFolder,
    readonly runner: Runner,
  ) {}

  /** What is no fault of the program or the genome is thrown. */
  async evaluate(x: Genes, context: FitnessContext, setClock: Job["setClock"]): Promise<Trial> {
    const { program, folder, runner } = this;
    const { inputs, reader } = program;
    const trial: Trial = { program, x, command: [], written: [], folder, readings: [] };
    const read: Job["read"] =
      reader &&
      ((stdout) => {
        // A pattern can take for ever, too.
        setClock(true);
        trial.readings = reader.read((file) => (file === undefined ? stdout() : folder.read(file)));
        const fault = trial.readings.find((reading) => reading.fault)?.fault;
        if (fault) throw programFault(fault);
        return reader.scoreOf(trial.readings);
      });
    try {
      trial.command = inputs.command(x);
      trial.written = inputs.files(x);
      const prepare = (starting: boolean): void => this.prepare(trial.written, starting);
      const line = `${JSON.stringify(x)}\n`;
      const seed = 1 + Math.floor(context.random() * LARGEST_SEED);
      trial.score = await this.score({ command: trial.command, line, seed, context, prepare, read, setClock });
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const quote = runner.logs ? quoteLogs(runner.logs, error.message) : "";
      // The folder's name differs from run to run, and a failure's cause should not.
      trial.fault = new Fault((error.message + quote).replaceAll(folder.path, "."), error.fatal);
    }
    return { ...trial, logs: runner.logs };
  }

  /** A genome is blamed for a signal from outside only if it gets one twice. */
  private async score(job: Job): Promise<ProgramScore> {
    const { signal } = job.context;
    try {
      return await this.runner.score(job);
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      await sleep(INTERRUPTION_PAUSE_MS, undefined, { signal }).catch(() => {});
      if (signal.aborted) throw error;
      this.runner.release();
      return await this.runner.score(job);
    }
  }

  private prepare(written: ProgramFile[], starting: boolean): void {
    const { folder, program } = this;
    if (!this.used || (starting && !program.reuseFolder)) folder.clean();
    // Even in a folder that is used again, no genome may be given an earlier one's output.
    else for (const { file } of program.declaration.read) if (file !== undefined) folder.cleanFile(file);
    this.used = true;
    for (const file of written) folder.write(file);
  }
}
