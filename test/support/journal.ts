import { join } from "node:path";
import type { JournalEntry, ScoresEntry } from "../../actors/journal-entry.js";
import { createRun } from "../../cluster/client/create.js";
import { FileStore, RUNS_FOLDER } from "../../cluster/store/files.js";
import { packEntries } from "../../cluster/store/journal.js";
import type { RunRecord } from "../../cluster/store/record.js";
import { RunRepository } from "../../cluster/store/runs.js";
import { type Outline, outlineOf, planSearch } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { scratchFolder } from "./scratch.js";

export function outlineFor(problem: object = {}, settings: object = {}): Outline {
  const genome = { type: "real", lower: [-10, -10], upper: [10, 10] };
  return outlineOf(planSearch({ genome, ...problem }, { seed: 1, ...settings }));
}

/** Makes an entry for these ids of two genes each. The first gene is the id, and the second and the merit are the term. */
export function scores(ids: number[], fields: Partial<ScoresEntry> = {}): ScoresEntry {
  const { term = 1 } = fields;
  return {
    ...{ kind: "search", term, island: 0, generation: 1, node: "a", worker: 0, ms: 10, endedAt: 1.8e12, ids },
    genes: Float64Array.from(ids.flatMap((id) => [id, term])),
    merits: Float64Array.from(ids, () => term),
    details: [],
    ...fields,
  };
}

/** Stores a run named "r" in a new folder, whose journal and end the caller makes up. */
export async function madeUpRun(outline: Outline, entries: JournalEntry[] = []) {
  const cwd = scratchFolder();
  const repository = new RunRepository(new FileStore(join(cwd, RUNS_FOLDER)));
  const prepared = { outline, bundle: Uint8Array.of(1), generationsStated: false };
  const record = await createRun(repository, "r", "problem.js", prepared, {});
  const append = (more: JournalEntry[]) => repository.store.append("r", packEntries(more));
  await append(entries);
  async function finish(counts: number[], stop = "generations", history = "whole"): Promise<RunRecord> {
    const evaluations = counts.reduce((sum, count) => sum + count);
    const islands = counts.map((count) => ({ evaluations: count }));
    const made = {
      format: 1,
      ...outline,
      best: { fitness: 0 },
      trace: [],
      stop,
      evaluations,
      islands,
      cost: { history },
    };
    const result = await repository.put("r", "result", made as unknown as Result);
    return await repository.change("r", (before) => ({ ...before, state: "finished", result }));
  }
  return { cwd, repository, record, append, finish };
}
