// Runs another optimiser on a task of ours, and keeps each finished run in .cache/peer-runs/.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Genome } from "../../../src/index.js";
import { cached } from "../../conda.js";
import { PEERS_ENVIRONMENT, Python } from "./python.js";

export const PEER_NAMES = {
  bobyqa: "Py-BOBYQA with restarts",
  "lq-cma": "pycma's lq-CMA-ES",
  tpe: "Optuna's TPE",
  gp: "Optuna's GP",
};

export type PeerName = keyof typeof PEER_NAMES;

export interface PeerTask<X> {
  name: string;
  genome: Genome;
  /** The median score of a random genome. A task that can fail needs it. It also tells a changed task from the one whose runs are kept. */
  median?: number;
  fitness(x: X): number | Promise<number>;
}

const WITH_TORCH = { folder: "peers-gp", packages: { optuna: "optuna", scipy: "scipy", "pytorch-cpu": "torch" } };

export class Peer {
  private readonly python: Python;

  constructor(private readonly peer: PeerName) {
    this.python = new Python(new URL("peers.py", import.meta.url), peer === "gp" ? WITH_TORCH : PEERS_ENVIRONMENT);
  }

  /** Gives a run's scores in the order of its calls. */
  async scores<X>(task: PeerTask<X>, seed: number, budget: number): Promise<number[]> {
    const version = createHash("sha256").update(JSON.stringify([task.genome, task.median?.toPrecision(6)]));
    const file = cached(`peer-runs/${this.peer}-${task.name}-${version.digest("hex").slice(0, 8)}-${seed}.json`);
    const kept: (number | null)[] = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : [];
    if (kept.length >= budget) return kept.slice(0, budget).map((score) => score ?? Number.NaN);
    const scores = await this.run(task, seed, budget);
    mkdirSync(cached("peer-runs"), { recursive: true });
    writeFileSync(`${file}.part`, JSON.stringify(scores));
    renameSync(`${file}.part`, file);
    return scores;
  }

  private async run<X>({ genome, median, fitness }: PeerTask<X>, seed: number, budget: number): Promise<number[]> {
    const scores: number[] = [];
    let message: unknown = { peer: this.peer, genome, seed };
    // The peers need a number where the model fails, so they get the worst so far.
    for (let worst = median ?? 0; scores.length < budget; ) {
      const score = await fitness(await this.python.ask<X>(message));
      scores.push(score);
      if (Number.isFinite(score)) worst = Math.max(worst, score);
      message = Number.isFinite(score) ? score : worst;
    }
    this.python.send("stop");
    return scores;
  }

  close(): void {
    this.python.close();
  }
}
