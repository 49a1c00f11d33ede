// Prints the seconds that optimize() takes on the Rastrigin problem, with the settings in its argument.
import { optimize } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { fromRoot } from "./measure.js";

const { cost } = await optimize(await loadProblem(fromRoot("scripts/bench/rastrigin.ts")), JSON.parse(process.argv[2]));
console.log(cost.seconds);
