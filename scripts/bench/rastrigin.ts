import { defineProblem } from "atoll-ga";

export function rastrigin(x: number[]): number {
  let sum = 10 * x.length;
  for (let i = 0; i < x.length; i++) sum += x[i] * x[i] - 10 * Math.cos(2 * Math.PI * x[i]);
  return sum;
}

export default defineProblem((input) => ({
  genome: { type: "real", length: input.param("genes", 30), lower: -5.12, upper: 5.12 },
  goal: "minimize",
  fitness: rastrigin,
}));
