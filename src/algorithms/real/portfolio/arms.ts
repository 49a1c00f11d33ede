// The searches that share an island's evaluations, and how each begins its next run. Lengths are in widths of the box.
import { raise } from "../../../power.js";
import { clip } from "../cube.js";
import { fillNormal } from "../normal.js";
import { type Arena, orderOf, type Probing, type Spot } from "../normalized-problem.js";
import { startAxes } from "../solvers/axes.js";
import { startDescent } from "../solvers/bfgs/descent.js";
import { startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { correlate, shapedLike } from "../solvers/covariance.js";
import { startGenetic } from "../solvers/ga.js";
import { startShade } from "../solvers/shade.js";
import { startTrend } from "../solvers/trend.js";
import { startZoom } from "../solvers/zoom.js";
import type { Run } from "./solver.js";

/** Populations stop growing here, so that a generation stays bounded. */
const MOST_OFFSPRING = 1024;

export interface Outset {
  arena: Arena;
  /** How many runs this arm has made. */
  runs: number;
  /** The island's first population, until every arm has begun. */
  known: readonly Spot[];
  size: number;
  separable: boolean | null;
}

const logUniform = ({ random }: Arena, least: number, most: number): number =>
  least * raise(most / least, random.uniform());

/** The shape around the best may hold elsewhere or not, so some runs take it and some start afresh. */
const maybeShape = ({ best, random }: Arena, chance: number): Float64Array | null =>
  random.uniform() < chance ? best.shape : null;

function* descendFromBestOf(
  points: Float64Array,
  stride: number,
  shape: Float64Array | null,
  arena: Arena,
): Probing<Run> {
  const values = yield points;
  const [top] = orderOf(values);
  return startDescent({ point: arena.row(points, top), value: values[top] }, stride, arena, shape);
}

/** From the best of the first population, and later from anywhere. A large island has a large population. */
function grownCma({ arena, runs, known, size }: Outset, times: number, shape: Float64Array | null): Run {
  const usual = Math.max(usualOffspring(arena.dimension) * times, size > 50 ? arena.width : 0);
  const from =
    runs === 0 && known.length > 0 ? known[orderOf(known.map(({ value }) => value))[0]].point : arena.randomPoints(1);
  return startCma(from, 0.2, Math.min(MOST_OFFSPRING, Math.round(usual)), arena, shape);
}

/** Points around the best. In each, one or two of the whole genes take another value. */
function scatter(count: number, reach: number, shape: Float64Array | null, arena: Arena): Float64Array {
  const { best, cube, random, dimension } = arena;
  const points = arena.copies(best.point, count);
  const covariance = shape ? shapedLike(shape, cube.reals) : undefined;
  const [normals, moves] = [new Float64Array(cube.reals), new Float64Array(cube.reals)];
  for (let at = 0; at < points.length; at += dimension) {
    fillNormal(normals, random);
    if (covariance) correlate(covariance, cube.reals, normals, moves, 0);
    for (let i = 0; i < cube.reals; i++)
      points[at + i] = clip(points[at + i] + reach * (covariance ? moves : normals)[i]);
    for (let left = cube.mixed ? 1 + random.below(2) : 0; left > 0; left--) {
      const axis = cube.reals + random.below(dimension - cube.reals);
      const nudge = (random.below(2) ? 1 : -1) * Math.max(1 / cube.levels[axis], reach * random.uniform());
      points[at + axis] = axis < cube.ordered ? clip(points[at + axis] + nudge) : random.double();
    }
  }
  return points;
}

export const ARMS = {
  /** IPOP-CMA-ES (Auger and Hansen 2005): the population doubles at each restart. */
  cmaes: (outset) => grownCma(outset, 2 ** outset.runs, null),
  de: ({ arena, size, known, runs }) => startShade(arena, Math.max(4, size), runs === 0 ? known : []),

  /** As `cmaes`, but it begins the larger, the more of the easy problems the descents have taken. */
  wide(outset) {
    const { arena, runs } = outset;
    const first = arena.cube.mixed ? 1.9 : arena.plan.constrained ? 1.3 : 2.5;
    return grownCma(outset, first * raise(1.6, runs), maybeShape(arena, 0.07));
  },
  /** From between the best and the middle at first, and then from around the best or from anywhere. */
  zoom({ arena, runs }) {
    const { best, cube, random } = arena;
    const around = runs > 0 && random.uniform() < 1 / 3;
    const from = runs === 0 ? best.point : arena.randomPoints(1);
    // A sample that spills over the bounds is lopsided, so a wide one keeps away from them.
    const centre = best.point.map((gene, i) => (around || i >= cube.ordered ? gene : 0.5 + 0.45 * (from[i] - 0.5)));
    const step = around ? logUniform(arena, 0.027, 0.16) : 0.16;
    return startZoom(centre, step, Math.min(16, raise(1.2, runs)), arena, maybeShape(arena, 0.12));
  },
  /** A small, quick population, which doubles at each restart. */
  swarm: ({ arena, known, runs }) =>
    startShade(
      arena,
      Math.min(MOST_OFFSPRING, Math.round(Math.max(20, arena.width) * 2 ** runs)),
      runs === 0 ? known : [],
    ),
  ga: ({ arena, known, runs }) => startGenetic(arena, runs === 0 ? known : []),
  /** A descent from somewhere new. */
  restart({ arena }) {
    const points = arena.randomPoints(Math.ceil(Math.max(arena.width, 3.4 * (2 + Math.min(arena.dimension, 50)))));
    return descendFromBestOf(points, 0.1, maybeShape(arena, 0.15), arena);
  },
  /** A descent from near the best. */
  hop({ arena }) {
    const reach = logUniform(arena, 0.005, 0.25);
    const shape = maybeShape(arena, 0.43);
    return descendFromBestOf(scatter(arena.cube.mixed ? 4 : 5, reach, shape, arena), 0.55 * reach, shape, arena);
  },
  /** CMA-ES around the best, at a scale drawn at random. */
  near({ arena }) {
    const step = logUniform(arena, arena.cube.mixed ? 2e-3 : 3e-4, 0.065);
    const offspring = Math.round(1.65 * usualOffspring(arena.dimension));
    return startCma(arena.best.point, step, offspring, arena, maybeShape(arena, 0.6));
  },
  /** Over the whole box at first, and then at a scale drawn at random. */
  trend: ({ arena, runs }) => startTrend(arena.best, runs === 0 ? 0.42 : logUniform(arena, 0.027, 0.3)),
  /** Over the whole width, ever more finely, and in between over a stretch around the best. */
  axes({ arena, runs, separable }) {
    const window = runs % 2 === 0 ? 1 : logUniform(arena, 0.02, 0.4);
    const samples = window < 1 ? 16 : Math.min(128, 32 + 8 * runs);
    return startAxes(arena, window, samples, separable ? arena.dimension : 3);
  },
} satisfies Record<string, (outset: Outset) => Run | Probing<Run>>;

export type ArmName = keyof typeof ARMS;
