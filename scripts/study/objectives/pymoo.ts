// This file asks pymoo for its runs, and keeps them in .cache/pymoo-runs, since they take about ten minutes.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Task } from "./tasks.js";

const pathOf = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const PYTHON = pathOf("../../../.cache/pymoo/bin/python");
const RUNS = pathOf("../../../.cache/pymoo-runs");

export interface Peer {
  algorithm: "NSGA-II" | "NSGA-III" | "SMS-EMOA";
  population: number;
}

export interface PeerRun {
  /** These are all scores in their order. An infeasible genome has none. */
  scores: (number[] | null)[];
  /** This is the processor time of the search, without Python's start. */
  seconds: number;
  /** These are the members of pymoo's own result, and their scores. */
  genes: number[][];
  front: number[][];
}

export class Pymoo {
  private readonly child;
  private readonly lines: AsyncIterator<string>;

  constructor() {
    if (!existsSync(PYTHON))
      throw new Error("pymoo is missing: micromamba create -y -p .cache/pymoo -c conda-forge python=3.10 pymoo=0.6.1");
    mkdirSync(RUNS, { recursive: true });
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    this.child = spawn(PYTHON, [pathOf("pymoo_runs.py")], { env, stdio: ["pipe", "pipe", "inherit"] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  /** With `fresh`, a run is made again even if it has been kept. */
  async run(task: Task, peer: Peer, seed: number, fresh = false): Promise<PeerRun> {
    const { name, evaluations, genome, ideal } = task;
    const file = `${RUNS}/${[name, peer.algorithm, peer.population, evaluations, seed].join("_")}`;
    if (fresh || !existsSync(`${file}.json`)) {
      const job = { ...peer, ...task.inPymoo, genes: genome.length, objectives: ideal.length, evaluations, seed, file };
      let answer = await this.ask(job);
      while (answer.score) answer = await this.ask(answer.score.map(task.score));
      writeFileSync(`${file}.json`, JSON.stringify(answer));
    }
    const cells = new Float64Array(new Uint8Array(readFileSync(file)).buffer);
    const scores = Array.from({ length: cells.length / ideal.length }, (_, row) =>
      Number.isNaN(cells[row * ideal.length])
        ? null
        : [...cells.subarray(row * ideal.length, (row + 1) * ideal.length)],
    );
    return { ...JSON.parse(readFileSync(`${file}.json`, "utf8")), scores };
  }

  async hypervolume(points: number[][], reference: number[]): Promise<number> {
    return (await this.ask({ points, reference })).hypervolume;
  }

  close(): void {
    this.child.stdin.end();
  }

  private async ask(message: unknown): Promise<{ score?: number[][]; hypervolume: number }> {
    this.child.stdin.write(`${JSON.stringify(message)}\n`);
    const { value, done } = await this.lines.next();
    if (done) throw new Error("pymoo has ended");
    return JSON.parse(value);
  }
}
