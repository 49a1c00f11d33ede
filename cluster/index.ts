export type { Progress } from "../actors/messages/runs.js";
export { loadProblem } from "./load-problem.js";
export type { ResumeOptions, RunOptions } from "./options.js";
export { resume, run } from "./run.js";
