export type { Progress } from "../actors/messages/runs.js";
export { loadProblem } from "./client/load-problem.js";
export type { ResumeOptions, RunOptions } from "./client/options.js";
export { resume, run } from "./client/run.js";
