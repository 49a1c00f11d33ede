import { orient } from "../../src/population/population.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import { Activity } from "./activity.js";
import { FailureGroups } from "./failures.js";
import { FrontDigest } from "./front.js";
import { type GeneColumn, geneColumns } from "./genes.js";
import { type Importance, importanceOf } from "./importance.js";
import { worstOrdinary } from "./penalty.js";
import { type Point, Sample } from "./sample.js";

const MOST_SCORED = 4000;
const MOST_UNSCORED = 600;
/** Past this many improvements every second one goes. No screen has the pixels to show that. */
const MOST_IMPROVEMENTS = 30_000;
const MOST_STRETCHES = 128;
const MOST_BEST = 50;
/** The best rows hold at most about this many genes together. */
const BEST_GENES = 1_000_000;
/** The rows that rank the genes are picked from this many. */
const MOST_CANDIDATES = 2000;
/** The genes are ranked again once the scores have grown by this factor. */
const REFIT_GROWTH = 1.1;

type Score = Pick<Point, "count" | "id"> & { score: number };

/** A digest holds what the pages show of a history. It takes each row once, and its size does not grow with their number. */
export class Digest {
  count = 0;
  readonly columns: GeneColumn[];
  readonly feasible = new Sample(MOST_SCORED);
  /** An infeasible row has a score if it breaks `subjectTo`, and none if `constraints` ruled it out. */
  readonly infeasible = new Sample(MOST_UNSCORED);
  readonly failed = new Sample(MOST_UNSCORED);
  /** These feasible scores were each better than all before. */
  improvements: Score[] = [];
  improvementCount = 0;
  champion: Point | undefined = undefined;
  /** These are the best distinct genomes with a score: the feasible ones first, and of two equals the earlier. */
  readonly best: HistoryRow[] = [];
  readonly failures = new FailureGroups();
  /** This is present with several objectives. All else here then goes by the first of them. */
  readonly front: FrontDigest | undefined;
  readonly activity = new Activity();
  /** Each stretch of the history has its lowest and its highest feasible score here, if it has any. */
  private stretches: ([low: Score, high: Score] | undefined)[] = [];
  private stretchLength = 1;
  private fitted: { scores: number; importance: Importance } | undefined = undefined;
  private readonly mostBest: number;

  constructor(readonly outline: Outline) {
    this.columns = geneColumns(outline.genome);
    this.front = Object.keys(outline.objectives ?? {}).length > 1 ? new FrontDigest(outline) : undefined;
    this.mostBest = Math.min(MOST_BEST, Math.ceil(BEST_GENES / outline.genome.length));
  }

  add(row: HistoryRow): void {
    const count = ++this.count;
    const { id, fitness: score, failure, feasible } = row;
    const point = (): Point => ({ count, id, score, genes: this.columns.map((column) => column.valueIn(row.genes)) });
    (failure !== null ? this.failed : feasible ? this.feasible : this.infeasible).offer(count, point);
    if (failure !== null) this.failures.add(row, failure);
    const place = score === null ? -1 : this.rank(row);
    const improved = place === 0 && feasible;
    if (improved) {
      this.champion = point();
      this.noteImprovement({ count, id, score: score as number });
    }
    if (feasible && score !== null) this.noteExtreme({ count, id, score });
    this.front?.add(row);
    this.activity.add(row, failure !== null ? "failed" : improved ? "improved" : "scored");
  }

  get extremes(): Score[] {
    return this.stretches.flatMap((pair) => pair ?? []);
  }

  /** Gives a test for the scores that are penalties, and the worst score that is none, if there are any. */
  penalties(): { isPenalty(point: Pick<Point, "score">): boolean; worst: number | undefined } {
    const { goal } = this.outline;
    const points = [...this.feasible.points(), ...this.infeasible.points(), ...this.extremes];
    const worst = worstOrdinary(
      goal,
      points.flatMap(({ score }) => score ?? []),
    );
    return {
      worst,
      isPenalty: ({ score }) => worst !== undefined && score !== null && orient(goal, score - worst) < 0,
    };
  }

  /** Ranks the genes. That takes a while, so a history that is growing is not ranked again for every new row. */
  importance(): Importance {
    const scores = this.feasible.seen + this.infeasible.seen;
    if (!this.fitted || scores > REFIT_GROWTH * this.fitted.scores) {
      const points = [...this.feasible.points(MOST_CANDIDATES), ...this.infeasible.points()];
      const { isPenalty, worst = null } = this.penalties();
      const capped = points.map((point) => (isPenalty(point) ? { ...point, score: worst } : point));
      this.fitted = { scores, importance: importanceOf(this.columns, capped) };
    }
    return this.fitted.importance;
  }

  /** Puts the row among the best if it belongs there, and gives its place, or -1. */
  private rank(row: HistoryRow): number {
    const { best } = this;
    const { goal } = this.outline;
    const merit = orient(goal, row.fitness as number);
    const beats = (other: HistoryRow): boolean =>
      row.feasible === other.feasible ? merit > orient(goal, other.fitness as number) : row.feasible;
    if (best.length === this.mostBest && !beats(best[best.length - 1])) return -1;
    const twin = best.findIndex(({ genes }) => sameGenes(genes, row.genes));
    if (twin >= 0 && !beats(best[twin])) return -1;
    if (twin >= 0) best.splice(twin, 1);
    const beaten = best.findIndex(beats);
    const place = beaten < 0 ? best.length : beaten;
    best.splice(place, 0, row);
    if (best.length > this.mostBest) best.pop();
    return place;
  }

  private noteImprovement(score: Score): void {
    this.improvementCount++;
    if (this.improvements.length === MOST_IMPROVEMENTS) {
      // Each of the equal steps along the axis keeps its last improvement, so the line stays right at their ends.
      const step = (each?: Score): number => Math.floor((MOST_IMPROVEMENTS / 4) * positionOf(each, score.count));
      this.improvements = this.improvements.filter((each, i, all) => i === 0 || step(each) !== step(all[i + 1]));
    }
    this.improvements.push(score);
  }

  private noteExtreme(score: Score): void {
    while (score.count > MOST_STRETCHES * this.stretchLength) {
      const { extremes } = this;
      this.stretches = [];
      this.stretchLength *= 2;
      for (const extreme of extremes) this.noteExtreme(extreme);
    }
    const stretch = Math.floor((score.count - 1) / this.stretchLength);
    const pair = this.stretches[stretch];
    if (!pair) this.stretches[stretch] = [score, score];
    else if (score.score < pair[0].score) pair[0] = score;
    else if (score.score > pair[1].score) pair[1] = score;
  }
}

/** Gives a position from 0 to 2 that rises evenly on a linear axis and on a log axis alike. */
function positionOf(score: Score | undefined, last: number): number {
  return score ? score.count / last + Math.log(score.count) / Math.log(last) : 2;
}

function sameGenes(a: HistoryRow["genes"], b: HistoryRow["genes"]): boolean {
  if (Array.isArray(a)) return a.every((gene, i) => gene === b[i]);
  for (const name in a as object) {
    const [mine, theirs] = [Reflect.get(a, name), Reflect.get(b, name)];
    if (mine !== theirs && (typeof mine !== "object" || JSON.stringify(mine) !== JSON.stringify(theirs))) return false;
  }
  return true;
}
