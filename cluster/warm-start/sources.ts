import { statSync } from "node:fs";
import { NAME } from "../../actors/messages/values.js";
import { InputError, show } from "../../src/errors.js";
import type { Plan } from "../../src/problem/plan.js";
import type { WarmStart, WarmStartCounts } from "../../src/problem/warm-start.js";
import { formatCount } from "../../src/validation/format-count.js";
import { closestName } from "../../src/validation/spelling.js";
import { WarmStartBuilder } from "../../src/warm-start/builder.js";
import type { ServerOptions } from "../transport/connect.js";
import { withLink } from "../transport/open.js";
import { addFile } from "./from-file.js";
import { addRun } from "./from-run.js";

export interface WarmStartRequest {
  /** A string is a file's path or a run's name, and anything else is a row. */
  sources: readonly unknown[];
  server: Partial<ServerOptions>;
}

/** Reads the sources, and gives their warm start with sentences that tell the user what it took. */
export async function readWarmStart(plan: Plan, { sources, server }: WarmStartRequest): Promise<[WarmStart, string[]]> {
  const builder = new WarmStartBuilder(plan);
  const notes: string[] = [];
  for (const [i, source] of sources.entries()) {
    if (typeof source !== "string") builder.add(`warmStart[${i}]`, source);
    else if (!NAME.test(source) || statSync(source, { throwIfNoEntry: false })?.isFile())
      notes.push(...addFile(builder, plan, source));
    else notes.push(...(await addNamedRun(builder, plan, source, server)));
  }
  const warmStart = builder.build();
  notes.push(summaryOf(warmStart.counts));
  if (builder.firstOutside) notes.push(`The first outside the bounds: ${builder.firstOutside}.`);
  return [warmStart, notes];
}

/** A run on a cluster can also start from one in this folder. */
async function addNamedRun(
  builder: WarmStartBuilder,
  plan: Plan,
  run: string,
  server: Partial<ServerOptions>,
): Promise<string[]> {
  const [places, names]: string[][] = [[], []];
  for (const options of server.server ? [server, {}] : [{}]) {
    const notes = await withLink(options, async ({ repository }) => {
      const found = await repository.read(run);
      if (found) return await addRun(builder, plan, repository, found.record);
      places.push(repository.store.place);
      names.push(...(await repository.store.runs()));
      return undefined;
    });
    if (notes) return notes;
  }
  const meant = closestName(run, names);
  const advice = meant ? `; did you mean ${show(meant)}?` : "";
  throw new InputError(`the warm start ${show(run)} is neither a file nor a run ${places.join(" or ")}${advice}`);
}

function summaryOf({ scored, failed, suggested, ruledOut, outside, repeated, surplus }: WarmStartCounts): string {
  const list = (parts: [number, string][]): string =>
    parts.flatMap(([count, what]) => (count > 0 ? [`${formatCount(count)} ${what}`] : [])).join(", ");
  const taken = list([
    [scored, "scored"],
    [failed, "failed"],
    [ruledOut, "ruled out by the constraints"],
    [suggested, "to be scored"],
  ]);
  const left = list([
    [outside, "outside the bounds"],
    [repeated, "repeated"],
    [surplus, "for which there is no room"],
  ]);
  return `Warm start took ${taken || "no row"}.${left && ` It left out ${left}.`}`;
}
