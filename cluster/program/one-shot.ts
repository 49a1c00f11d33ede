import { Execution } from "./execution.js";
import { FileLog, lastLines, MAX_OUTPUT_BYTES, TOO_MUCH_OUTPUT } from "./logs.js";
import { type Job, programFault, type Runner } from "./runner.js";
import { KEPT_OUTPUT, type ProgramScore, type ScoreFormat } from "./score.js";
import { spawnOnce } from "./spawn.js";

const SIZE_CHECK_MS = 50;

/** Starts the program anew for each genome. */
export class OneShotRunner implements Runner {
  logs: { stdout: FileLog; stderr: FileLog } | undefined;
  private execution: Execution | undefined;

  constructor(
    private readonly folder: string,
    private readonly format: ScoreFormat,
  ) {}

  abort(): void {
    this.execution?.end();
  }

  async score({ command, line, seed, prepare, read, setClock }: Job): Promise<ProgramScore> {
    const { folder, format } = this;
    prepare(true);
    const logs = { stdout: new FileLog(`${folder}.out`), stderr: new FileLog(`${folder}.err`) };
    this.logs = logs;
    setClock(true);
    const spawned = spawnOnce({ command, folder }, line, seed, [logs.stdout.descriptor, logs.stderr.descriptor]);
    const execution = new Execution(spawned, () => setClock(false));
    this.execution = execution;
    const isFlooded = (): boolean => logs.stdout.size + logs.stderr.size > MAX_OUTPUT_BYTES;
    const timer = setInterval(() => isFlooded() && execution.end(), SIZE_CHECK_MS);
    const failure = await execution.ended.finally(() => clearInterval(timer));
    if (isFlooded()) throw programFault(TOO_MUCH_OUTPUT);
    if (failure) throw programFault(failure);
    if (read) return read(() => logs.stdout.end(MAX_OUTPUT_BYTES));
    const last = lastLines(logs.stdout, KEPT_OUTPUT).at(-1);
    if (last === undefined) throw programFault("printed no score");
    const score = format.read(last);
    if (score === undefined) throw programFault(format.unreadable(last));
    return score;
  }

  release(): void {
    this.logs?.stdout.close();
    this.logs?.stderr.close();
    this.logs = undefined;
  }
}
