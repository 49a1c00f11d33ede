// The searches that share an island's evaluations, and how each begins its next run.
import type { Asking } from "../../request.js";
import { type Arena, clip, orderOf, type Spot } from "./arena.js";
import { type Axes, startAxes, stepAxes } from "./axes.js";
import { type Cma, startCma, stepCma } from "./cma.js";
import { usualOffspring } from "./cma-rates.js";
import { type Newton, startNewton, stepNewton } from "./newton.js";
import { fillNormal } from "./normal.js";
import { type Shade, startShade, stepShade } from "./shade.js";
import { startTrend, stepTrend, type Trend } from "./trend.js";

export type Run = Axes | Cma | Newton | Shade | Trend;

/** What the result calls each kind of run. */
export const SEARCHERS: Record<Run["kind"], string> = {
  axes: "axes",
  cma: "cmaes",
  newton: "bfgs",
  shade: "de",
  trend: "trend",
};

/** Populations stop growing here, so that a generation stays bounded. */
const MOST_OFFSPRING = 1024;

export interface Outset {
  arena: Arena;
  /** How many runs this arm has made. */
  runs: number;
  /** The island's first population, until every arm that wants it has begun. */
  known: readonly Spot[];
  size: number;
  island: number;
  separable: boolean | null;
}

export function stepRun(run: Run, arena: Arena): Asking<boolean> {
  if (run.kind === "cma") return stepCma(run, arena);
  if (run.kind === "trend") return stepTrend(run, arena);
  if (run.kind === "newton") return stepNewton(run, arena);
  return run.kind === "axes" ? stepAxes(run, arena) : stepShade(run, arena);
}

const logUniform = ({ random }: Arena, least: number, most: number): number =>
  least * (most / least) ** random.uniform();

function* descendFromBestOf(points: Float64Array, stride: number, arena: Arena): Asking<Run> {
  const values = yield* arena.score(points);
  const [top] = orderOf(values);
  return startNewton({ point: arena.row(points, top), value: values[top] }, stride);
}

function bestKnown({ known, arena }: Outset): Float64Array {
  return known.length > 0 ? known[orderOf(known.map(({ value }) => value))[0]].point : arena.randomPoints(1);
}

function grownCma(outset: Outset, times: number): Run {
  const { arena, runs } = outset;
  const offspring = Math.min(MOST_OFFSPRING, Math.round(usualOffspring(arena.dimension) * times));
  return startCma(runs === 0 ? bestKnown(outset) : arena.randomPoints(1), 0.2, offspring);
}

export const ARMS = {
  /** IPOP-CMA-ES (Auger and Hansen 2005): the population doubles at each restart. */
  cmaes: (outset) => grownCma(outset, 2 ** outset.runs),
  de: ({ arena, size, known, runs }) => startShade(arena, Math.max(4, size), runs === 0 ? known : []),

  /** As `cmaes`, but the descents have taken the easy problems, so it begins larger. */
  wide: (outset) => grownCma(outset, 2.5 * 1.7 ** (outset.runs + (Math.floor(outset.island / 2) % 3))),
  /** A small, quick population, which doubles at each restart. */
  swarm: ({ arena, known, runs }) =>
    startShade(arena, Math.min(MOST_OFFSPRING, 20 * 2 ** runs), runs === 0 ? known : []),
  /** A descent from somewhere new. */
  restart: ({ arena }) => descendFromBestOf(arena.randomPoints(2 * (2 + Math.min(arena.dimension, 50))), 0.1, arena),
  /** A descent from near the best. */
  hop({ arena }) {
    const { best, dimension: n, random } = arena;
    const reach = logUniform(arena, 0.005, 0.3);
    const points = fillNormal(new Float64Array(4 * n), random);
    for (let i = 0; i < points.length; i++) points[i] = clip(best.point[i % n] + reach * points[i]);
    return descendFromBestOf(points, reach / 2, arena);
  },
  /** CMA-ES around the best, at a scale drawn at random. */
  near: ({ arena }) =>
    startCma(arena.best.point, logUniform(arena, 3e-4, 0.1), Math.round(1.5 * usualOffspring(arena.dimension))),
  /** Over the whole box at first, and then at a scale drawn at random. */
  trend: ({ arena, runs }) => startTrend(arena.best, runs === 0 ? 0.3 : logUniform(arena, 0.02, 0.3)),
  /** Over the whole width, ever more finely, and in between over a stretch around the best. */
  axes({ arena, runs, separable }) {
    const window = runs % 2 === 0 ? 1 : logUniform(arena, 0.02, 0.4);
    const samples = window < 1 ? 16 : Math.min(128, 32 + 8 * runs);
    return startAxes(arena, window, samples, separable ? arena.dimension : 3);
  },
} satisfies Record<string, (outset: Outset) => Run | Asking<Run>>;

export type ArmName = keyof typeof ARMS;
