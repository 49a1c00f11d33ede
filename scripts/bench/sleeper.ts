import { defineProblem } from "atoll-ga";

const gate = new Int32Array(new SharedArrayBuffer(4));

/** The paper's problem, with each evaluation handing `spend` its duration. */
export const sleeper = (shortestMs: number, longestMs: number, spend: (ms: number) => void) =>
  defineProblem({
    genome: { type: "real", length: 1, lower: 0, upper: 1 },
    fitness([x], context) {
      spend(shortestMs + (longestMs - shortestMs) * context.random());
      return x * context.random();
    },
  });

export default defineProblem((input) => {
  const slowdown = Number(process.env.BENCH_SLOWDOWN ?? 1);
  return sleeper(input.param("shortestMs", 10), input.param("longestMs", 10), (ms) => {
    Atomics.wait(gate, 0, 0, slowdown * ms);
  });
});
