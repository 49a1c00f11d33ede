import { resolve } from "node:path";
import type { Link } from "../../cluster/transport/link.js";
import { InputError, RunError } from "../../src/errors.js";
import { Digest } from "../history/digest.js";
import { readHistory } from "../history/reader.js";
import { htmlOf } from "../html.js";
import { writeWhole } from "../write.js";
import { hasPopulations, populationLines, traceLines } from "./exports.js";
import { frontLines, hasSeveralObjectives } from "./front.js";
import { runPage } from "./page.js";
import { viewOf } from "./view.js";

export interface ReportFiles {
  out?: string;
  trace?: string;
  populations?: string;
  front?: string;
}

/** Writes the files that are named, or with none RUN.html, and gives their paths. */
export async function saveReport(link: Link, run: string, asked: ReportFiles): Promise<ReportFiles> {
  const { trace, populations, front } = asked;
  const out =
    asked.out ?? ([trace, populations, front].every((path) => path === undefined) ? `${run}.html` : undefined);
  const paths = [out, trace, populations, front].filter((path) => path !== undefined);
  if (paths.includes("") || new Set(paths.map((path) => resolve(path))).size < paths.length) {
    throw new InputError("--out, --trace, --populations and --front must each name a file of its own");
  }
  const { repository } = link;
  const { record } = await repository.find(run);
  const history =
    out || (front && record.state !== "finished")
      ? await readHistory(repository, record)
      : { digest: new Digest(await repository.outline(record)) };
  const view = await viewOf(link, record, history);
  if (populations && !hasPopulations(view)) {
    throw new RunError(`run ${run} has no checkpoint that holds its populations: leave out --populations`);
  }
  if (front && !hasSeveralObjectives(view))
    throw new InputError(`run ${run} does not have several objectives, and so has no front: leave out --front`);
  try {
    if (out) writeWhole(out, htmlOf(runPage(view)).html);
    if (trace) writeWhole(trace, [...traceLines(view)].join(""));
    if (populations) writeWhole(populations, [...populationLines(view)].join(""));
    if (front) writeWhole(front, [...frontLines(view)].join(""));
  } catch (error) {
    throw error instanceof RunError ? new InputError(error.message) : error;
  }
  return { out, trace, populations, front };
}
