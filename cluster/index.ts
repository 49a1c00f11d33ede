export type { Progress } from "../actors/messages/runs.js";
export { loadProblem } from "./load-problem.js";
export type { RunOptions } from "./options.js";
export { run } from "./run.js";
