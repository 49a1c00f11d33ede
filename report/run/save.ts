import { resolve } from "node:path";
import type { Link } from "../../cluster/transport/link.js";
import { InputError, RunError } from "../../src/errors.js";
import { Digest } from "../history/digest.js";
import { readHistory } from "../history/reader.js";
import { htmlOf } from "../html.js";
import { writeWhole } from "../write.js";
import { hasPopulations, populationLines, traceLines } from "./exports.js";
import { runPage } from "./page.js";
import { viewOf } from "./view.js";

export interface ReportFiles {
  out?: string;
  trace?: string;
  populations?: string;
}

/** Writes the files that are named, or with none RUN.html, and gives their paths. */
export async function saveReport(link: Link, run: string, asked: ReportFiles): Promise<ReportFiles> {
  const { trace, populations } = asked;
  const out = asked.out ?? (trace === undefined && populations === undefined ? `${run}.html` : undefined);
  const paths = [out, trace, populations].filter((path) => path !== undefined);
  if (paths.includes("") || new Set(paths.map((path) => resolve(path))).size < paths.length) {
    throw new InputError("--out, --trace and --populations must each name a file of its own");
  }
  const { repository } = link;
  const { record } = await repository.find(run);
  const history = out
    ? await readHistory(repository, record)
    : { digest: new Digest(await repository.outline(record)) };
  const view = await viewOf(link, record, history);
  if (populations && !hasPopulations(view)) {
    throw new RunError(`run ${run} has no checkpoint that holds its populations: leave out --populations`);
  }
  try {
    if (out) writeWhole(out, htmlOf(runPage(view)).html);
    if (trace) writeWhole(trace, [...traceLines(view)].join(""));
    if (populations) writeWhole(populations, [...populationLines(view)].join(""));
  } catch (error) {
    throw error instanceof RunError ? new InputError(error.message) : error;
  }
  return { out, trace, populations };
}
