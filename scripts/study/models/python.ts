import { type ChildProcessByStdio, spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { cached, installFromConda } from "../../conda.js";

/** A conda environment in .cache/, and a module of each package that it must have. */
export interface Environment {
  folder: string;
  packages: Record<string, string>;
}

export const PEERS_ENVIRONMENT: Environment = {
  folder: "peers",
  packages: { pybobyqa: "pybobyqa", cma: "cma", optuna: "optuna", "scikit-learn": "sklearn" },
};

function interpreter({ folder, packages }: Environment): string {
  const path = cached(`${folder}/bin/python`);
  const check = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))`;
  const ready = () => spawnSync(path, ["-c", check, ...Object.values(packages)]).status === 0;
  if (ready()) return path;
  const why = installFromConda(folder, ["python=3.12", ...Object.keys(packages)], "the study");
  if (ready()) return path;
  throw new Error(`The study needs ${Object.keys(packages).join(", ")}, but ${why}`);
}

/** A Python script that speaks in lines of JSON. It is installed and started when it is first asked. */
export class Python {
  private child?: ChildProcessByStdio<Writable, Readable, null>;
  private lines?: AsyncIterator<string>;

  constructor(
    private readonly script: URL,
    private readonly environment = PEERS_ENVIRONMENT,
  ) {}

  send(message: unknown): void {
    if (!this.child) {
      const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
      const args = [fileURLToPath(this.script)];
      this.child = spawn(interpreter(this.environment), args, { env, stdio: ["pipe", "pipe", "inherit"] });
      this.lines = createInterface(this.child.stdout)[Symbol.asyncIterator]();
    }
    this.child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  async ask<T>(message: unknown): Promise<T> {
    this.send(message);
    const line = await this.lines?.next();
    if (!line || line.done) throw new Error(`${fileURLToPath(this.script)} ended without an answer`);
    return JSON.parse(line.value);
  }

  close(): void {
    this.child?.stdin.end();
  }
}
