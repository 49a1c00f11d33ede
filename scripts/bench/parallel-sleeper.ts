import { defineProblem } from "atoll-ga";

const gate = new Int32Array(new SharedArrayBuffer(4));

/** Rosenbrock's function, which blocks for a log-normal time with a mean of `ms`. */
export default defineProblem((input) => {
  const [ms, sigma] = [input.param("ms", 10), input.param("sigma", 0)];
  return {
    genome: { type: "real", length: 10, lower: -5, upper: 5 },
    goal: "minimize",
    fitness(x, { random }) {
      const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
      Atomics.wait(gate, 0, 0, ms * Math.exp(sigma * normal - (sigma * sigma) / 2));
      return x.slice(1).reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
    },
  };
});
