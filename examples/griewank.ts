// Griewank's function: a wide bowl covered in ripples, whose minimum is 0 at the origin.
import { defineProblem } from "atoll-ga";

export default defineProblem((input) => ({
  genome: { type: "real", length: input.param("genes", 10), lower: -600, upper: 600 },
  goal: "minimize",
  fitness(x) {
    let bowl = 0;
    let ripples = 1;
    for (let i = 0; i < x.length; i++) {
      bowl += (x[i] * x[i]) / 4000;
      ripples *= Math.cos(x[i] / Math.sqrt(i + 1));
    }
    return 1 + bowl - ripples;
  },
  settings: { islands: 4, generations: 1000 },
}));
