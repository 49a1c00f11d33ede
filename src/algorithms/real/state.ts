// This file says what a saved search of real or mixed genes holds, and how older ones are read.
import * as z from "zod/mini";
import { scoreTableSize } from "../duplicates.js";
import { anyNumber, count, doubles, eachOf, indexBelow, listOf, populationOf, renamed } from "../state-checks.js";
import type { StateContext, StateFormat } from "../strategy.js";
import { Cube } from "./cube.js";
import { type ArmName, AUTO_ARMS } from "./fitted.js";
import { modelSearchOf, sampleOf } from "./model/schema.js";
import type { ProblemState } from "./normalized-problem.js";
import type { PortfolioState } from "./portfolio/portfolio.js";
import type { Descent } from "./solvers/bfgs/descent.js";
import type { Cma } from "./solvers/cma/cma.js";
import { MOST_GENES_IN_FULL } from "./solvers/covariance.js";
import type { ModelSolver } from "./solvers/model.js";
import { HISTORY_SIZE, type Shade } from "./solvers/shade.js";
import { termCount } from "./solvers/trend.js";

export interface RealState extends ProblemState {
  /** The portfolio is null until the first population has been scored. */
  portfolio: PortfolioState | null;
}

export const triangle = (n: number): number => (n * (n + 1)) / 2;
export const pointIn = (cube: Cube) => z.object({ point: doubles(cube.dimension), value: anyNumber });

export const championIn = (cube: Cube) =>
  z.extend(pointIn(cube), {
    settled: z.boolean(),
    shape: z.nullable(doubles(triangle(cube.reals))),
    reading: z.optional(z.object({ value: anyNumber, excesses: doubles() })),
  });

export const findingsOf = (length: number) =>
  z.object({ anchor: z.nullable(doubles(length)), resolution: anyNumber, modelWork: anyNumber });

function covarianceOf(n: number) {
  const full = n <= MOST_GENES_IN_FULL;
  const cells = doubles(full ? triangle(n) : n);
  return z.object({ full: z.literal(full), cells, factor: cells });
}

export function cmaIn({ ordered, levels }: Cube) {
  const n = Math.max(1, ordered);
  const choices = levels.slice(ordered);
  return z.object({
    kind: z.literal("cma"),
    value: anyNumber,
    rates: z.object({
      weights: doubles().check(z.minLength(2, "expected at least 2 weights")),
      muEff: anyNumber,
      cSigma: anyNumber,
      dSigma: anyNumber,
      cC: anyNumber,
      c1: anyNumber,
      cMu: anyNumber,
    }),
    mean: doubles(n),
    chances: listOf(doubles(), choices.length).check(
      z.refine((all) => all.every(({ length }, k) => length === choices[k]), "expected a chance for each choice"),
    ),
    sigma: anyNumber,
    covariance: covarianceOf(n),
    pSigma: doubles(n),
    pC: doubles(n),
    iteration: count,
    history: z.array(anyNumber),
    median: anyNumber,
    gainedAt: count,
  }) satisfies z.ZodMiniType<Cma>;
}

export function shadeIn({ dimension }: Cube) {
  const fits = ({ points, values, archived }: Shade): boolean => {
    const size = points.length / (2 * dimension);
    return Number.isInteger(size) && size >= 4 && archived <= size && [0, size].includes(values.length);
  };
  return z
    .object({
      kind: z.literal("shade"),
      value: anyNumber,
      points: doubles(),
      archived: count,
      values: z.array(anyNumber),
      memoryF: listOf(anyNumber, HISTORY_SIZE),
      memoryCr: listOf(anyNumber, HISTORY_SIZE),
      idle: count,
      median: anyNumber,
    })
    .check(z.refine(fits, "expected points, values and an archive for one size of population"));
}

export function metricIn({ reals }: Cube) {
  const vector = doubles(reals);
  return reals > MOST_GENES_IN_FULL
    ? z.object({
        kind: z.literal("memory"),
        updates: z.array(z.object({ step: vector, change: vector, product: anyNumber })),
      })
    : z.object({ kind: z.literal("frame"), columns: listOf(vector, reals), pins: listOf(z.int(), reals) });
}

function descentIn(cube: Cube) {
  const vector = doubles(cube.reals);
  return z.extend(pointIn(cube), {
    kind: z.literal("descent"),
    metric: metricIn(cube),
    stride: anyNumber,
    unit: anyNumber,
    probe: anyNumber,
    probeScale: anyNumber,
    last: z.nullable(z.object({ step: vector, slopes: vector })),
    iteration: count,
    stuckAt: count,
    nudges: count,
    recentStride: anyNumber,
    blocked: count,
    history: z.array(anyNumber),
  }) satisfies z.ZodMiniType<Descent>;
}

export function modelIn(cube: Cube) {
  const fits = ({ axes, search, mark }: ModelSolver): boolean =>
    modelSearchOf(axes.length).safeParse(search).success && sampleOf(axes.length).safeParse(mark).success;
  return z
    .extend(pointIn(cube), {
      kind: z.literal("model"),
      axes: z.array(indexBelow(cube.ordered)).check(z.minLength(1)),
      search: z.custom<ModelSolver["search"]>(),
      evaluations: count,
      first: anyNumber,
      mark: z.custom<ModelSolver["mark"]>(),
      markedAt: count,
    })
    .check(z.refine(fits, "expected a model search along the solver's axes"));
}

export const zoomIn = (cube: Cube) =>
  z.object({
    kind: z.literal("zoom"),
    value: anyNumber,
    centre: doubles(cube.dimension),
    sigma: anyNumber,
    covariance: covarianceOf(cube.ordered),
    pairs: count,
  });

function anySolverIn(cube: Cube) {
  const terms = termCount(cube.dimension);
  return z.discriminatedUnion("kind", [
    cmaIn(cube),
    shadeIn(cube),
    descentIn(cube),
    modelIn(cube),
    z.extend(pointIn(cube), {
      kind: z.literal("axes"),
      genes: z.array(indexBelow(cube.dimension)).check(z.minLength(1)),
      window: anyNumber,
      samples: count,
      patience: count,
    }),
    z.object({
      kind: z.literal("trend"),
      value: anyNumber,
      origin: pointIn(cube),
      centre: doubles(cube.dimension),
      reach: anyNumber,
      products: doubles(triangle(terms)),
      moments: doubles(terms),
      squares: anyNumber,
      unit: anyNumber,
      round: count,
      due: z.int(),
      descent: z.nullable(descentIn(cube)),
    }),
    zoomIn(cube),
  ]);
}

function schema({ algorithm, space }: StateContext): z.ZodMiniType<RealState> {
  const cube = new Cube(space);
  const point = pointIn(cube);
  const alone = algorithm === "cmaes" || algorithm === "de";
  const names: readonly ArmName[] = alone ? [algorithm] : AUTO_ARMS;
  const solver = !alone ? anySolverIn(cube) : algorithm === "de" ? shadeIn(cube) : cmaIn(cube);
  const arm = z.object({
    name: z.literal(names),
    share: anyNumber,
    credit: anyNumber,
    clock: anyNumber,
    restarts: count,
    solver: z.nullable(solver),
    toBeat: point,
    descended: z.boolean(),
  });
  const known = populationOf(scoreTableSize(space.length), space.length);
  return z.object({
    champion: championIn(cube),
    findings: alone ? z.optional(z.never()) : findingsOf(space.length),
    scoreTable: z.nullable(z.object({ known, allowance: count })),
    portfolio: z.nullable(
      z.object({
        arms: z.array(arm).check(z.minLength(1), z.maxLength(names.length)),
        known: z.array(point),
        separable: z.nullable(z.boolean()),
        descent: z.nullable(z.discriminatedUnion("kind", [descentIn(cube), modelIn(cube), cmaIn(cube)])),
      }),
    ),
  });
}

// Version 1 of "de" and "cmaes" differs from version 2 only in its names. They need this upgrade for ever.
const RATE_KEYS = {
  mass: "muEff",
  stepPath: "cSigma",
  damping: "dSigma",
  shapePath: "cC",
  rankOne: "c1",
  rankMu: "cMu",
};

function solverFromVersion1(old: unknown): unknown {
  switch ((old as { kind?: string } | null)?.kind) {
    case "cma":
      return renamed(old, { step: "sigma", stepPath: "pSigma", shapePath: "pC" }, ({ rates }) => ({
        rates: renamed(rates, RATE_KEYS),
      }));
    case "shade":
      return renamed(old, { scales: "memoryF", rates: "memoryCr" });
    default:
      return old;
  }
}

const armFromVersion1 = (old: unknown): unknown =>
  renamed(old, { run: "solver", runs: "restarts", polished: "descended" }, ({ solver }) => ({
    solver: solverFromVersion1(solver),
  }));

const fromVersion1 = (old: unknown): unknown =>
  renamed(old, { best: "champion", memo: "scoreTable" }, ({ portfolio }) => ({
    portfolio: renamed(portfolio, { polish: "descent" }, ({ arms }) => ({
      arms: eachOf(arms, armFromVersion1),
    })),
  }));

export const REAL_STATE: StateFormat = { upgrades: { 1: fromVersion1 }, schema };
