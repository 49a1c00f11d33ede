import type { SlotSource } from "../../src/evaluation/slots.js";
import { Fault } from "../../src/failure.js";
import type { Plan } from "../../src/problem/plan.js";
import type { FitnessContext } from "../../src/problem/problem.js";

const MOST_SLOTS = 2 ** 15;
const FREE = 0;

/** A node describes its slots to its workers with this. */
export interface SlotConfig {
  /** Each entry is free, or holds the number of the worker that has that slot. Threads share the table's memory. */
  table: Int32Array;
  /** The node has this many workers, and so usually this many slots. */
  workers: number;
  gpus: string[];
}

export function slotsFor(workers: number, gpus: string[]): SlotConfig {
  return { table: new Int32Array(new SharedArrayBuffer(4 * MOST_SLOTS)), workers, gpus };
}

let lastOwner = FREE;

/** Gives a number that marks one worker's slots. Only a node's main thread calls it. */
export function newSlotOwner(): number {
  return ++lastOwner;
}

/** Numbers the evaluations of all workers on one node, across its runs. */
export class NodeSlots implements SlotSource {
  private last: number | undefined = undefined;

  constructor(
    private readonly config: SlotConfig,
    private readonly owner: number,
  ) {}

  /** A worker keeps to its last slot if it can, since a process cannot change its GPU once it has used one. */
  take(): number {
    const { last, config } = this;
    if (last !== undefined && last < config.workers && this.tryToTake(last)) return last;
    const slot = config.table.findIndex((_, candidate) => this.tryToTake(candidate));
    if (slot < 0) throw new Fault(`needs a slot, but all ${MOST_SLOTS} of its node are in use`, true);
    this.last = slot;
    return slot;
  }

  give(slot: number): void {
    Atomics.compareExchange(this.config.table, slot, this.owner, FREE);
  }

  environment(slot: number): Record<string, string> {
    const { gpus } = this.config;
    return { ATOLL_SLOT: String(slot), ...(gpus.length > 0 && { CUDA_VISIBLE_DEVICES: gpus[slot % gpus.length] }) };
  }

  private tryToTake(slot: number): boolean {
    return Atomics.compareExchange(this.config.table, slot, FREE, this.owner) === FREE;
  }
}

/** A process shares no memory, so it is given `count` slots for its life, in a table of its own where only those are free. */
export function reserveSlots(config: SlotConfig, owner: number, count: number): SlotConfig {
  const shared = new NodeSlots(config, owner);
  // The upper half stays free, for a master that scores a genome for the result.
  const table = new Int32Array(MOST_SLOTS).fill(owner, 0, MOST_SLOTS / 2);
  for (let taken = 0; taken < count; taken++) table[shared.take()] = FREE;
  return { ...config, table };
}

/** Frees the slots of a worker that has ended. */
export function freeSlots({ table }: SlotConfig, owner: number): void {
  for (let slot = table.indexOf(owner); slot >= 0; slot = table.indexOf(owner, slot)) Atomics.store(table, slot, FREE);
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
