export type { Progress } from "../actors/messages/runs.js";
export type { HistoryRow } from "../src/result/history.js";
export { type HistoryOptions, history } from "./client/history.js";
export { loadProblem } from "./client/load-problem.js";
export type { ResumeOptions, RunOptions } from "./client/options.js";
export { resume, run } from "./client/run.js";
