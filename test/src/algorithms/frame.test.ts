import { expect, test } from "vitest";
import { spreadNormals } from "../../../src/algorithms/real/normal.js";
import {
  combine,
  frameFrom,
  pinToBounds,
  shapeOf,
  updateFrame,
} from "../../../src/algorithms/real/solvers/bfgs/frame.js";
import { identity, shapedLike } from "../../../src/algorithms/real/solvers/covariance.js";
import { dot } from "../../../src/local-search/algebra.js";
import { Random } from "../../../src/random/random.js";

const close = (values: ArrayLike<number>) => Array.from(values, (value) => expect.closeTo(value, 10));

test("a bent frame meets the secant condition, and restates the slopes for its new columns", () => {
  const frame = frameFrom(identity(3), 3);
  const [step, change, gradient] = [Float64Array.of(1, -2, 0.5), Float64Array.of(4, -3, 2), Float64Array.of(1, 2, 3)];
  const slopes = gradient.slice();
  updateFrame(frame, step, change, slopes);
  const along = (vector: Float64Array) => Float64Array.from(frame.columns, (column) => dot(column, vector));
  expect([...combine(frame, along(change))]).toEqual(close(step));
  expect([...slopes]).toEqual(close(along(gradient)));
});

test("a gene on a bound gets one column, which points inwards, and no other moves it", () => {
  const frame = frameFrom(shapedLike(Float64Array.of(1, 0.5, 1, 0.2, -0.3, 1), 3), 3);
  const variance = shapeOf(frame)[2];
  const point = Float64Array.of(0.4, 1, 0.7);
  expect(pinToBounds(frame, point)).toBe(true);
  const moving = frame.columns.filter((column) => column[1] !== 0);
  expect(moving.map((column) => [...column])).toEqual([close([0, -Math.sqrt(variance), 0])]);
  expect(pinToBounds(frame, point)).toBe(false);
});

test("spread normals are at right angles within a group, and keep the variance of 1", () => {
  const normals = spreadNormals(3000, 3, Random.of(1));
  for (let k = 0; k < normals.length; k += 3) {
    const [a, b, c] = normals.slice(k, k + 3);
    expect(Math.abs(dot(a, b)) + Math.abs(dot(a, c)) + Math.abs(dot(b, c))).toBeLessThan(1e-9);
  }
  expect(normals.reduce((sum, normal) => sum + dot(normal, normal), 0) / 9000).toBeCloseTo(1, 1);
});
