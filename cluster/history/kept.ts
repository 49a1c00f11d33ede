import { InputError, RunError } from "../../src/errors.js";
import { checkGenome, type Genes, shownGenes } from "../../src/genome/genome.js";
import { orient } from "../../src/population/population.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import { leaderOf } from "../../src/result/result.js";
import { genomeDigest, KEPT_BESTS, type KeptEntry, type KeptFiles, keptEntries } from "../store/kept.js";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import { History } from "./read.js";

/** Holds the logs and files of the evaluation that has this id in the history. */
export interface KeptEvaluation extends KeptFiles {
  id: number;
}

/** Finds the logs and files that a run has kept of its evaluations, as the store held them when this was opened. */
export class KeptEvaluations {
  private constructor(
    private readonly repository: RunRepository,
    private readonly record: RunRecord,
    private readonly outline: Outline,
    readonly entries: KeptEntry[],
  ) {}

  static async open(repository: RunRepository, record: RunRecord): Promise<KeptEvaluations> {
    const [outline, keys] = await Promise.all([repository.outline(record), repository.store.keys(record.name)]);
    const entries = keptEntries(keys).sort((a, b) => a.id - b.id || a.island - b.island);
    return new KeptEvaluations(repository, record, outline, entries);
  }

  idOf({ id, island }: KeptEntry): number {
    return id * this.outline.settings.islands + island;
  }

  /** Gives what was kept of a row. One that the cache answered gets the files of the evaluation that it repeats. */
  ofRow({ id, genes, failure, fitness }: HistoryRow): Promise<KeptEvaluation | undefined> {
    const repeats = this.withGenes(genes).filter(({ merits }) => (merits === null) === (failure !== null));
    const own = repeats.filter((entry) => this.idOf(entry) === id);
    // Without the cache, another evaluation of the genome is the same only if it gave the same score.
    const others = this.outline.settings.cache ? repeats : repeats.filter((entry) => this.hasScore(entry, fitness));
    return this.load([...own, ...others]);
  }

  /** Gives the entries of the run's best genome, or while it has no result of the best so far. The likeliest comes first. */
  async bestEntries(): Promise<KeptEntry[]> {
    const { genes, fitness } = (await this.best()) ?? {};
    const entries = genes ? this.withGenes(genes).filter(({ merits }) => merits !== null) : [];
    return [...entries.filter((entry) => this.hasScore(entry, fitness ?? null)), ...entries];
  }

  /** Finds what the user asked for, or says why there is nothing. */
  async find(which: number | "best"): Promise<KeptEvaluation> {
    const { name } = this.record;
    if (this.entries.length === 0) {
      throw new RunError(
        `run ${name} has no files: they are kept for a problem with a command, once that has scored a genome`,
      );
    }
    const found = which === "best" ? await this.load(await this.bestEntries()) : await this.ofId(which);
    if (found) return found;
    throw new RunError(
      which === "best"
        ? `no files were kept of the best of run ${name}, as happens where its score came from a suggestion or a ` +
            "warm start: `atoll check FILE --genes GENES --out DIR` makes them again"
        : `no files were kept of evaluation ${which}, but only of failed ones and of the last ${KEPT_BESTS} that were the ` +
            `best so far: \`atoll files ${name}\` lists them, and \`atoll check FILE --genes GENES --out DIR\` makes others`,
    );
  }

  private async ofId(id: number): Promise<KeptEvaluation | undefined> {
    const history = await History.open(this.repository, this.record);
    for await (const row of history) if (row.id === id) return await this.ofRow(row);
    // The history may be off, or not have come so far.
    const found = await this.load(this.entries.filter((entry) => this.idOf(entry) === id));
    if (found || history.count === 0) return found;
    const { name } = this.record;
    throw new InputError(`run ${name} has no evaluation ${id}: \`atoll history ${name}\` lists those that there are`);
  }

  private async best(): Promise<{ genes: Genes; fitness: number | null } | undefined> {
    const { repository, record, outline } = this;
    if (record.result !== null) return (await repository.result(record)).best;
    const { progress, genes } = record.status ?? {};
    const fitness = progress?.best ?? null;
    if (genes) return { genes, fitness };
    // The status has no room for a long genome.
    const { known = [] } = (await repository.checkpoint(record.name, record.checkpoints, () => {})) ?? {};
    const flat = known.length > 0 ? leaderOf(known).champion.genomes[0] : undefined;
    return flat && { genes: shownGenes(checkGenome(outline.genome), flat), fitness };
  }

  private withGenes(genes: Genes): KeptEntry[] {
    const digest = genomeDigest(genes);
    return this.entries.filter(({ genome }) => genome === digest);
  }

  private hasScore({ merits }: KeptEntry, fitness: number | null): boolean {
    return fitness !== null && merits?.[0] === orient(this.outline.goal, fitness);
  }

  /** Gives the first of these entries whose blob is whole. A node may have died halfway through writing one. */
  async load(entries: KeptEntry[]): Promise<KeptEvaluation | undefined> {
    for (const entry of entries) {
      const files = await this.repository.keptFiles(this.record.name, entry.key);
      if (files) return { id: this.idOf(entry), ...files };
    }
    return undefined;
  }
}
