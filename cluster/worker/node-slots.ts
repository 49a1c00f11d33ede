import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SlotSource } from "../../src/evaluation/slots.js";
import type { Plan } from "../../src/problem/plan.js";
import type { FitnessContext } from "../../src/problem/problem.js";

/** A node describes its slots to its workers in this form. */
export interface SlotConfig {
  /** A slot is taken by making a file of its number here, which works across threads, processes and runs. */
  folder: string;
  /** The node has this many workers, and so usually this many slots. */
  workers: number;
  gpus: string[];
}

/** Numbers the evaluations of all workers on one node. */
export class NodeSlots implements SlotSource {
  private last: number | undefined = undefined;

  constructor(
    private readonly config: SlotConfig,
    private readonly owner: string,
  ) {}

  /** A worker keeps to its last slot if it can, since a process cannot change its GPU once it has used one. */
  take(): number {
    const { last, config } = this;
    if (last !== undefined && last < config.workers && this.tryToTake(last)) return last;
    mkdirSync(config.folder, { recursive: true, mode: 0o700 });
    let slot = 0;
    while (!this.tryToTake(slot)) slot++;
    this.last = slot;
    return slot;
  }

  give(slot: number): void {
    rmSync(join(this.config.folder, String(slot)), { force: true });
  }

  environment(slot: number): Record<string, string> {
    const { gpus } = this.config;
    return { ATOLL_SLOT: String(slot), ...(gpus.length > 0 && { CUDA_VISIBLE_DEVICES: gpus[slot % gpus.length] }) };
  }

  private tryToTake(slot: number): boolean {
    try {
      writeFileSync(join(this.config.folder, String(slot)), this.owner, { flag: "wx" });
      return true;
    } catch (error) {
      if (["EEXIST", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
      throw error;
    }
  }
}

/** Frees the slots of a worker that has ended. */
export function freeSlots({ folder }: SlotConfig, owner: string): void {
  try {
    for (const name of readdirSync(folder)) if (ownerOf(join(folder, name)) === owner) rmSync(join(folder, name));
  } catch {
    // The folder is made only when a slot is first taken.
  }
}

function ownerOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch {
    // Another worker has just given this slot back.
    return undefined;
  }
}

/** Puts each evaluation's slot and GPU in the environment, for a fitness that starts programs or loads CUDA itself. */
export function withSlotEnvironment(plan: Plan, source: SlotSource): Plan {
  const { problem } = plan;
  if (!problem.fitness) return plan;
  const fitness = (x: number[], context: FitnessContext): unknown => {
    Object.assign(process.env, source.environment(context.slot));
    return problem.fitness?.(x, context);
  };
  return { ...plan, problem: Object.create(problem, { fitness: { value: fitness } }) };
}
