import { badValue, InputError } from "../errors.js";
import { GenomeIndex, genesByValue } from "../evaluation/known.js";
import { checkGenes } from "../genome/genome.js";
import { copyGenes } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { WarmStart, WarmStartCounts } from "../problem/warm-start.js";
import { checkRow, type Weighed, weigh } from "./row.js";
import { roomOnIsland } from "./seeds.js";

/** Every worker holds the whole warm start. Past this many genes, which take 128 MB, it keeps the best rows. */
const MOST_GENES = 1 << 24;

/** Takes any number of rows, one by one, and makes the warm start of a plan from them. */
export class WarmStartBuilder {
  /** This says what is wrong with the first row that was outside the bounds. */
  firstOutside: string | undefined = undefined;
  private readonly leftOut = { outside: 0, repeated: 0, surplus: 0 };
  private genes: Float64Array = new Float64Array(0);
  private rows: Weighed[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly mostRows = Math.ceil(MOST_GENES / plan.space.length),
  ) {}

  /** Messages call the row by `name`. */
  add(name: string, given: unknown): void {
    const { space } = this.plan;
    const row = checkRow(name, given, space);
    let genes: ArrayLike<number>;
    try {
      genes = genesByValue(space, checkGenes(name, row.genes, space));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.leftOut.outside++;
      this.firstOutside ??= error.message;
      return;
    }
    if (this.rows.length === 2 * this.mostRows) this.compact();
    const at = this.rows.length * space.length;
    if (at === this.genes.length) {
      const grown = new Float64Array(Math.min(2 * at + space.length, 2 * this.mostRows * space.length));
      grown.set(this.genes);
      this.genes = grown;
    }
    this.genes.set(genes, at);
    this.rows.push(weigh(this.plan, name, genes, row));
  }

  build(): WarmStart {
    this.compact();
    const { plan, genes, rows } = this;
    const { length } = plan.space;
    const known = rows.filter(({ kind }) => kind !== "suggested");
    const countOf = (kind: Weighed["kind"]): number => known.reduce((sum, row) => sum + +(row.kind === kind), 0);
    const failed = countOf("failed");
    // Each island keeps a place for the best of its scored rows.
    const room = Math.max(0, roomOnIsland(plan) - +(known.length > failed)) * plan.settings.islands;
    const suggested = Math.min(room, rows.length - known.length);
    const surplus = this.leftOut.surplus + rows.length - known.length - suggested;
    const [scored, ruledOut] = [countOf("scored"), countOf("ruledOut")];
    const counts: WarmStartCounts = { scored, failed, suggested, ruledOut, ...this.leftOut, surplus };
    return {
      genes: genes.slice(0, known.length * length),
      merits: Float64Array.from(known, ({ merit }) => merit),
      ...(plan.objectives.length > 0 && { outputs: known.map(({ outputs }) => outputs ?? null) }),
      causes: known.slice(known.length - failed).map(({ cause }) => cause as string),
      suggestions: genes.slice(known.length * length, (known.length + suggested) * length),
      counts,
    };
  }

  /** Sorts the rows, with the best first and the suggestions last, and drops the repeats and the surplus. */
  private compact(): void {
    const { rows, genes, leftOut } = this;
    const { space, settings } = this.plan;
    const { length } = space;
    const index = new GenomeIndex(genes.subarray(0, rows.length * length), length);
    const distinct: number[] = [];
    // Of the rows with the same genes, the first with a score counts, or else the first that failed.
    for (const kind of ["scored", "ruledOut", "failed", "suggested"]) {
      for (let row = 0; row < rows.length; row++) {
        if (rows[row].kind === kind && (index.add(row) || (settings.noisy && kind === "scored"))) distinct.push(row);
      }
    }
    const lacks = (row: number): number => +(rows[row].kind === "suggested");
    const kept = distinct
      .sort((a, b) => lacks(a) - lacks(b) || rows[b].merit - rows[a].merit || 0)
      .slice(0, this.mostRows);
    leftOut.repeated += rows.length - distinct.length;
    leftOut.surplus += distinct.length - kept.length;
    this.rows = kept.map((row) => rows[row]);
    this.genes = new Float64Array(kept.length * length);
    for (const [to, row] of kept.entries()) copyGenes(genes, row * length, this.genes, to * length, length);
  }
}

/** Gives the plan with a warm start from the caller's rows, if there are any. */
export function withWarmStart(plan: Plan, rows: unknown): Plan {
  if (rows === undefined) return plan;
  if (typeof rows === "string") {
    const advice =
      'only run() from "atoll-ga/cluster" reads a file or a run, and history() there gives the rows of one';
    throw badValue("warmStart", rows, `a list of rows: ${advice}`);
  }
  if (!(Symbol.iterator in Object(rows)))
    throw badValue("warmStart", rows, "a list of rows such as { genes, fitness }");
  const builder = new WarmStartBuilder(plan);
  let i = 0;
  for (const row of rows as Iterable<unknown>) builder.add(`warmStart[${i++}]`, row);
  return { ...plan, warmStart: builder.build() };
}
