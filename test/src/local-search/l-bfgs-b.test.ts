import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { dot, solver } from "../../../src/local-search/algebra.js";
import { CompactMatrix } from "../../../src/local-search/compact-matrix.js";
import type { Site } from "../../../src/local-search/descent.js";
import { cauchyStep, subspaceStep } from "../../../src/local-search/l-bfgs-b.js";

const MEMORY = 4;
type Dense = Float64Array[];
const times = (matrix: Dense, v: Float64Array) => Float64Array.from(matrix, (row) => dot(row, v));
const inBox = ({ below, above }: Site, step: Float64Array) =>
  step.map((move, i) => Math.min(Math.max(move, below[i]), above[i]));

/** The textbook updates, from theta times the identity. */
function denseBfgs(n: number, pairs: Float64Array[][]): Dense {
  const newest = pairs.at(-1);
  const theta = newest ? dot(newest[1], newest[1]) / dot(newest[0], newest[1]) : 1;
  let b: Dense = Array.from({ length: n }, (_, i) => new Float64Array(n).with(i, theta));
  for (const [s, y] of pairs) {
    const bs = times(b, s);
    b = b.map((row, i) => row.map((entry, j) => entry - (bs[i] * bs[j]) / dot(s, bs) + (y[i] * y[j]) / dot(s, y)));
  }
  return b;
}

function denseCauchy(b: Dense, site: Site): Float64Array {
  const { gradient, below, above } = site;
  const breaks = gradient.map((slope, i) => (slope > 0 ? below[i] : above[i]) / -slope);
  const at = (t: number) =>
    inBox(
      site,
      gradient.map((slope) => -t * slope),
    );
  let t = 0;
  for (const end of breaks.filter((each) => each > 0).sort()) {
    const direction = gradient.map((slope, i) => (breaks[i] > t ? -slope : 0));
    const bent = times(b, direction);
    const least = t - (dot(gradient, direction) + dot(at(t), bent)) / dot(direction, bent);
    if (least < end) return at(Math.max(t, least));
    t = end;
  }
  return at(t * 2);
}

function denseSubspace(b: Dense, site: Site, cauchy: Float64Array): Float64Array {
  const free = [...cauchy.keys()].filter((i) => site.below[i] < cauchy[i] && cauchy[i] < site.above[i]);
  const reduced = free.map((i) => Float64Array.from(free, (j) => b[i][j]));
  const newton = solver(reduced)(Float64Array.from(free, (i) => -site.gradient[i] - dot(b[i], cauchy)));
  const along = (t: number) => cauchy.map((move, i) => move + t * (newton[free.indexOf(i)] ?? 0));
  const projected = inBox(site, along(1));
  if (dot(projected, site.gradient) < 0) return projected;
  const room = free.map((i, k) => ((newton[k] < 0 ? site.below[i] : site.above[i]) - cauchy[i]) / newton[k]);
  return along(Math.min(1, ...room));
}

/** One matrix through more updates than it remembers, with other bounds in the way each time. */
function* models(n: number) {
  const random = seedrandom(`models ${n}`);
  const draw = () => Float64Array.from({ length: n }, () => 2 * random() - 1);
  const matrix = new CompactMatrix(MEMORY);
  const pairs: Float64Array[][] = [];
  for (let round = 0; round < 100; round++) {
    const room = (each: number) => (each < -0.7 ? 0 : Math.abs(each) * 3 ** -(round % 4));
    const site = { gradient: draw(), below: draw().map((each) => -room(each)), above: draw().map(room) };
    yield { matrix, site, dense: denseBfgs(n, pairs.slice(-MEMORY)) };
    const s = draw();
    const y = s.map((move) => move * 10 ** (2 * random() - 1));
    matrix.update(s, y);
    pairs.push([s, y]);
  }
}

function expectClose(actual: Float64Array, expected: Float64Array): void {
  expect(Math.max(...actual.map((entry, i) => Math.abs(entry - expected[i])))).toBeLessThan(1e-10);
}

test.each([1, 3, 12])("the Cauchy point in %i genes is that of the dense matrix", (n) => {
  for (const { matrix, site, dense } of models(n)) expectClose(cauchyStep(matrix, site), denseCauchy(dense, site));
});

test.each([1, 3, 12])("the subspace step in %i genes is that of the dense matrix", (n) => {
  for (const { matrix, site, dense } of models(n)) {
    const cauchy = cauchyStep(matrix, site);
    expectClose(subspaceStep(matrix, site, cauchy), denseSubspace(dense, site, cauchy));
  }
});

test("a pair with negative curvature is skipped", () => {
  const matrix = new CompactMatrix(MEMORY);
  matrix.update(Float64Array.of(1, 0), Float64Array.of(-1, 2));
  expect(matrix.size).toBe(0);
});

test("the solver pivots past a zero", () => {
  const solve = solver([Float64Array.of(0, 2), Float64Array.of(4, 1)]);
  expect([...solve(Float64Array.of(6, 11))]).toEqual([2, 3]);
});
