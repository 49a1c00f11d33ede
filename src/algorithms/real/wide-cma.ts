import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import { flipSign } from "../../local-search/objective.js";
import type { ParallelSearch, Proposal, SearchContext } from "../parallel/search.js";
import { anyNumber, count, doubles } from "../state-checks.js";
import type { SearchState, StateContext } from "../strategy.js";
import { Cube } from "./cube.js";
import { type ChampionPoint, NormalizedProblem } from "./normalized-problem.js";
import { type Cma, drawOffspring, learnFrom, type Offspring, startCma } from "./solvers/cma/cma.js";
import { usualOffspring } from "./solvers/cma/rates.js";
import { championIn, cmaIn } from "./state.js";

const FIRST_SIGMA = 0.2;
/** Restarts double the offspring up to this many, unless the window is wider. */
const MOST_OFFSPRING = 1024;

interface State {
  champion: ChampionPoint;
  restarts: number;
  /** The solver is null while the first, random points are being scored. */
  solver: Cma | null;
  /** Of this iteration's offspring, `proposed` have been handed out, and the first have their `values`. */
  offspring: Offspring;
  proposed: number;
  values: number[];
}

/**
 * This is IPOP-CMA-ES with a multiple of `parallel` offspring, so that workers idle only at the end of an iteration.
 */
export class WideCma implements ParallelSearch<null> {
  private readonly problem: NormalizedProblem;
  private readonly width: number;
  private readonly state: State;

  static schemas({ space }: StateContext) {
    const cube = new Cube(space);
    const fits = ({ solver, offspring, proposed, values }: State): boolean => {
      const size = offspring.points.length / cube.dimension;
      const numbers = solver ? size * solver.mean.length : 0;
      const drawn = offspring.normals.length === numbers && offspring.moves.length === numbers;
      return drawn && size === (solver?.rates.weights.length ?? size) && proposed <= size && values.length <= proposed;
    };
    const state = z.object({
      champion: championIn(cube),
      restarts: count,
      solver: z.nullable(cmaIn(cube)),
      offspring: z.object({ normals: doubles(), moves: doubles(), points: doubles() }),
      proposed: count,
      values: z.array(anyNumber),
    });
    return { state: state.check(z.refine(fits, "expected the offspring of one iteration")), note: z.null() };
  }

  constructor({ plan, tracker, random, width }: SearchContext, saved?: SearchState) {
    const state = saved as State | undefined;
    this.problem = new NormalizedProblem(plan, tracker, random, state && { ...state, scoreTable: null });
    this.width = width;
    this.state = state ?? this.firstState();
  }

  propose(): Proposal<null> | undefined {
    const { state, problem } = this;
    if (state.proposed * problem.dimension === state.offspring.points.length) return undefined;
    const genes = problem.genomeAt(problem.row(state.offspring.points, state.proposed++));
    return { genes, searcher: state.solver ? "cmaes" : "sampling", note: null };
  }

  take(_: Proposal<null>, { merit }: Evaluation): void {
    const { state, problem } = this;
    const { points } = state.offspring;
    const value = flipSign(merit);
    problem.offer({ point: problem.row(points, state.values.length), value });
    if (state.values.push(value) * problem.dimension < points.length) return;
    if (!state.solver) state.solver = this.start(problem.champion.point);
    else if (!learnFrom(state.solver, state.offspring, state.values, problem)) {
      state.restarts++;
      state.solver = this.start(problem.randomPoints(1));
    }
    Object.assign(state, { offspring: drawOffspring(state.solver, problem), proposed: 0, values: [] });
  }

  admit(genes: Float64Array, merit: number): void {
    this.problem.offer({ point: this.problem.cube.locate(genes, 0), value: flipSign(merit) });
  }

  save(): State {
    return this.state;
  }

  private firstState(): State {
    const { problem } = this;
    const none = new Float64Array(0);
    const offspring = { normals: none, moves: none, points: problem.randomPoints(this.offspringAfter(0)) };
    return { champion: problem.champion, restarts: 0, solver: null, offspring, proposed: 0, values: [] };
  }

  private start(from: Float64Array): Cma {
    return startCma(from, FIRST_SIGMA, this.offspringAfter(this.state.restarts), this.problem, null);
  }

  private offspringAfter(restarts: number): number {
    const { width } = this;
    const first = width * Math.ceil(usualOffspring(this.problem.dimension) / width);
    return Math.min(first * 2 ** restarts, Math.max(first, width * Math.floor(MOST_OFFSPRING / width)));
  }
}
