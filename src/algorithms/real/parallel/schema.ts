// This file says what a saved state of "auto" with `parallel` holds.
import * as z from "zod/mini";
import { anyNumber, count, doubles, indexBelow } from "../../state-checks.js";
import type { StateContext } from "../../strategy.js";
import { Cube } from "../cube.js";
import { forecast } from "../model/schema.js";
import { championIn, cmaIn, findingsOf, metricIn, modelIn, pointIn, shadeIn, triangle, zoomIn } from "../state.js";
import type { WideDescent } from "./descent.js";
import { WIDE_ARMS } from "./fitted.js";
import type { Lines } from "./lines.js";
import { POLISH, type Run, type WideState } from "./runs.js";
import { batchSize, pointsWanted, type WideSolver } from "./solver.js";

const numbers = z.array(anyNumber);
const reading = z.nullable(z.object({ value: anyNumber, excesses: doubles() }));

function descentIn(cube: Cube) {
  const vector = doubles(cube.reals);
  return z.extend(pointIn(cube), {
    kind: z.literal("descent"),
    place: vector,
    metric: metricIn(cube),
    move: vector,
    times: numbers.check(z.minLength(1)),
    sloped: count,
    probes: vector,
    mirrored: indexBelow(cube.reals + 1),
    roughness: anyNumber,
    unit: anyNumber,
    slopes: z.nullable(vector),
    step: vector,
    length: anyNumber,
    stride: anyNumber,
    iteration: count,
    misses: count,
    blocked: count,
    nudges: count,
    history: numbers,
  }) satisfies z.ZodMiniType<WideDescent>;
}

function linesIn(cube: Cube) {
  return z.extend(pointIn(cube), {
    kind: z.literal("lines"),
    lines: z.array(z.object({ axis: indexBelow(cube.dimension), places: numbers, values: numbers, jumpedAt: count })),
    patience: count,
    blends: z.array(doubles(cube.dimension)),
    probes: z.array(z.object({ line: count, place: anyNumber })),
  }) satisfies z.ZodMiniType<Lines>;
}

/** This says whether a solver's batch has the size that the rest of the solver calls for. */
function hasItsBatch(solver: WideSolver, { dimension }: Cube): boolean {
  const size = batchSize(solver, dimension);
  switch (solver.kind) {
    case "descent":
      return solver.sloped <= solver.times.length;
    case "lines":
      return (
        solver.probes.every(({ line }) => line < solver.lines.length) &&
        solver.lines.every(({ places, values }) => places.length === values.length)
      );
    case "cma":
      return (
        size === solver.rates.weights.length &&
        [solver.batch.normals, solver.batch.moves].every(({ length }) => length === size * solver.mean.length)
      );
    case "zoom":
      return size === 2 * solver.pairs && solver.batch.normals.length === solver.pairs;
    case "shade":
      return 2 * size * dimension === solver.points.length && [0, size].includes(solver.batch.controls.length);
    default:
      return true;
  }
}

function runIn(cube: Cube) {
  const whole = ({ length }: Float64Array): boolean => length > 0 && length % cube.dimension === 0;
  const points = doubles().check(z.refine(whole, "expected whole points"));
  const trials = z.object({ points, forecast: z.nullable(forecast) });
  const controls = z.array(z.object({ scale: anyNumber, rate: anyNumber }));
  const solver = z.discriminatedUnion("kind", [
    z.object({
      kind: z.literal("sample"),
      batch: z.object({ points }),
      stride: anyNumber,
      shape: z.nullable(doubles(triangle(cube.reals))),
    }),
    descentIn(cube),
    linesIn(cube),
    z.safeExtend(modelIn(cube), { batch: trials, queued: z.array(trials) }),
    z.extend(cmaIn(cube), { batch: z.object({ points, normals: doubles(), moves: doubles() }) }),
    z.extend(zoomIn(cube), { batch: z.object({ points, normals: z.array(doubles(cube.ordered)) }) }),
    z.safeExtend(shadeIn(cube), { batch: z.object({ points, controls }) }),
  ]);
  const fits = ({ solver, proposed, values }: Run): boolean =>
    hasItsBatch(solver, cube) &&
    values.length < batchSize(solver, cube.dimension) &&
    values.length <= proposed &&
    proposed <= pointsWanted(solver, cube.dimension);
  return z
    .object({
      id: count,
      arm: count,
      solver,
      proposed: count,
      values: numbers,
      readings: z.array(reading),
      urgent: z.boolean(),
      rounds: count,
      mark: anyNumber,
      lowest: anyNumber,
      toBeat: pointIn(cube),
      followed: z.boolean(),
    })
    .check(z.refine(fits, "expected a batch, and results for only the points of it that were handed out"));
}

export function wideSchemas({ space }: StateContext) {
  const cube = new Cube(space);
  const arm = z.object({
    name: z.literal(["polish", ...WIDE_ARMS]),
    share: anyNumber,
    credit: anyNumber,
    clock: anyNumber,
    restarts: count,
  });
  const hasItsArms = ({ arms, runs }: WideState): boolean =>
    arms.length > 1 &&
    arms.every(({ name }, k) => (name === "polish") === (k === POLISH)) &&
    runs.every(({ arm }) => arm < arms.length);
  const state = z.object({
    champion: championIn(cube),
    findings: findingsOf(space.length),
    arms: z.array(arm),
    runs: z.array(runIn(cube)),
    begun: count,
    out: count,
    separable: z.nullable(z.boolean()),
    known: z.array(z.extend(pointIn(cube), { reading })),
  }) satisfies z.ZodMiniType<WideState>;
  return { state: state.check(z.refine(hasItsArms, "expected an arm for each run")), note: count };
}
