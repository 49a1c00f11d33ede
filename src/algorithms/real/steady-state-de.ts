import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import { flipSign } from "../../local-search/objective.js";
import { sameGenes } from "../../population/population.js";
import { islandSize } from "../../settings/resolve.js";
import type { ParallelSearch, Proposal, SearchContext } from "../parallel/search.js";
import { anyNumber, count, doubles, indexBelow } from "../state-checks.js";
import type { SearchState, StateContext } from "../strategy.js";
import { Cube } from "./cube.js";
import { fillNormal } from "./normal.js";
import { type ChampionPoint, type EvaluatedPoint, NormalizedProblem, orderOf } from "./normalized-problem.js";
import {
  addSuccess,
  admit,
  archive,
  type Controls,
  isPromising,
  noSuccesses,
  remember,
  type Shade,
  type Successes,
  startShade,
  vary,
} from "./solvers/shade.js";
import { championIn, shadeIn } from "./state.js";

/** The population is ranked this many times for each round of trials over all its individuals. */
const RANKINGS = 8;
const SMALLEST_POPULATION = 4;

interface State {
  champion: ChampionPoint;
  restarts: number;
  /** The solver is null while the points that it will start from are being scored. */
  solver: Shade | null;
  known: EvaluatedPoint[];
  order: number[];
  /** The current solver has made this many proposals, and has taken this many trials. */
  proposed: number;
  taken: number;
  successes: Successes;
}

/** A random point has no row. An individual that is scored afresh, under noise, has no controls. */
interface Note {
  restarts: number;
  point: Float64Array;
  row: number | null;
  controls: Controls | null;
}

/**
 * This is SHADE with no barrier. The individuals get their trials in turn, and a trial competes with whichever
 * individual holds its row when its score comes.
 */
export class SteadyStateDe implements ParallelSearch<Note> {
  private readonly problem: NormalizedProblem;
  private readonly size: number;
  private state: State;

  static schemas({ space, size }: StateContext) {
    const cube = new Cube(space);
    const point = doubles(cube.dimension);
    const row = indexBelow(Math.max(SMALLEST_POPULATION, size));
    const state = z.object({
      champion: championIn(cube),
      restarts: count,
      solver: z.nullable(shadeIn(cube)),
      known: z.array(z.object({ point, value: anyNumber })),
      order: z.array(row),
      proposed: count,
      taken: count,
      successes: z.object({ weights: anyNumber, rates: anyNumber, scales: anyNumber, squares: anyNumber }),
    }) satisfies z.ZodMiniType<State>;
    const controls = z.nullable(z.object({ scale: anyNumber, rate: anyNumber }));
    return { state, note: z.object({ restarts: count, point, row: z.nullable(row), controls }) };
  }

  constructor({ plan, tracker, random }: SearchContext, saved?: SearchState) {
    const state = saved as State | undefined;
    this.problem = new NormalizedProblem(plan, tracker, random, state && { ...state, scoreTable: null });
    this.size = Math.max(SMALLEST_POPULATION, islandSize(plan.settings));
    this.state = state ?? this.freshRun(0);
  }

  propose(): Proposal<Note> {
    const { state, problem, size } = this;
    const { solver, restarts } = state;
    if (!solver) return this.proposal({ restarts, point: problem.randomPoints(1), row: null, controls: null });
    const turn = state.proposed++;
    const row = turn % size;
    const point = problem.row(solver.points, row);
    if (problem.noisy && Math.floor(turn / size) % 2 === 1)
      return this.proposal({ restarts, point, row, controls: null });
    if (row % Math.ceil(size / RANKINGS) === 0) state.order = orderOf(solver.values);
    const [normal] = fillNormal(new Float64Array(1), problem.random);
    return this.proposal({ restarts, point, row, controls: vary(solver, state.order, row, normal, point, 0, problem) });
  }

  take({ note }: Proposal<Note>, { merit }: Evaluation): void {
    const { restarts, point, row, controls } = note;
    const { solver } = this.state;
    const evaluated = { point, value: flipSign(merit) };
    this.problem.offer(evaluated);
    if (restarts !== this.state.restarts) return;
    if (row === null || !solver) this.join(evaluated);
    else if (controls) this.select(solver, row, evaluated, controls);
    else if (sameGenes(point, 0, solver.points, row * point.length, point.length)) solver.values[row] = evaluated.value;
  }

  admit(genes: Float64Array, merit: number): void {
    const evaluated = { point: this.problem.cube.locate(genes, 0), value: flipSign(merit) };
    this.problem.offer(evaluated);
    this.join(evaluated);
  }

  save(): State {
    return this.state;
  }

  private freshRun(restarts: number): State {
    const { champion } = this.problem;
    return { champion, restarts, solver: null, known: [], order: [], proposed: 0, taken: 0, successes: noSuccesses() };
  }

  private proposal(note: Note): Proposal<Note> {
    return { genes: this.problem.genomeAt(note.point), searcher: note.row === null ? "sampling" : "de", note };
  }

  private join(evaluated: EvaluatedPoint): void {
    const { state, size } = this;
    if (state.solver) admit(state.solver, evaluated);
    else if (state.known.push(evaluated) === size) {
      state.solver = startShade(this.problem, size, state.known);
      state.known = [];
    }
  }

  private select(solver: Shade, row: number, { point, value }: EvaluatedPoint, controls: Controls): void {
    const { state, problem, size } = this;
    const { values } = solver;
    if (value < values[row]) {
      let overtaken = 0;
      for (const other of values) overtaken += +(other >= value && other < values[row]);
      addSuccess(state.successes, controls, 1 + overtaken);
      archive(solver, row, problem);
    }
    if (value <= values[row]) {
      solver.points.set(point, row * point.length);
      values[row] = value;
    }
    if (++state.taken % size > 0) return;
    const gained = remember(solver, state.successes);
    state.successes = noSuccesses();
    const median = values[orderOf(values)[size >> 1]];
    if (!isPromising(solver, gained, median, problem)) this.state = this.freshRun(state.restarts + 1);
  }
}
