import { setTimeout as sleep } from "node:timers/promises";
import { defineProblem } from "atoll-ga";
import { rastrigin } from "../bench/rastrigin.js";

export default defineProblem((input) => {
  const ms = input.param("ms", 0);
  return {
    genome: { type: "real", length: 10, lower: -5.12, upper: 5.12 },
    goal: "minimize",
    fitness: (x) => (ms > 0 ? sleep(ms, rastrigin(x)) : rastrigin(x)),
  };
});
