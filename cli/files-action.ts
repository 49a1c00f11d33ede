import { toJson } from "../cluster/client/json.js";
import { checkRunName } from "../cluster/client/options.js";
import { KeptEvaluations } from "../cluster/history/kept.js";
import { withLink } from "../cluster/transport/open.js";
import { InputError } from "../src/errors.js";
import type { LinkedFlags } from "./linked.js";
import { printable } from "./output/text.js";
import { checkOutFolder, leftOutText, writeKept } from "./write-kept.js";

export interface FilesFlags extends LinkedFlags {
  out?: string;
}

const MOST_NAMED = 10;

export async function files(name: string, which: number | "best" | undefined, flags: FilesFlags): Promise<void> {
  const run = checkRunName(name);
  const { json, out = `${run}-${which}` } = flags;
  if (which === undefined && flags.out !== undefined)
    throw new InputError(`--out needs an evaluation to fetch, as in \`atoll files ${run} best --out DIR\``);
  if (which !== undefined) checkOutFolder(out);
  await withLink(flags, async ({ repository }) => {
    const kept = await KeptEvaluations.open(repository, (await repository.find(run)).record);
    if (which === undefined) return list(run, kept, json);
    const found = await kept.find(which);
    const names = writeKept(found, out);
    const { id, node, command, failure, leftOut } = found;
    if (json) return console.log(toJson({ id, node, command, failure, folder: out, files: names, leftOut }));
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    const lines = [
      `Evaluation ${id} ran on node ${node}${failure === null ? "." : `, and the fitness ${failure.split("; its standard ")[0]}.`}`,
      `Wrote to ${out}: ${names.slice(0, MOST_NAMED).join(", ")}${more}`,
      ...leftOutText(found),
    ];
    console.log(lines.map((line) => printable(line)).join("\n"));
  });
}

function list(run: string, kept: KeptEvaluations, json: boolean | undefined): void {
  const idsOf = (failed: boolean): number[] => [
    ...new Set(kept.entries.filter(({ merits }) => (merits === null) === failed).map((entry) => kept.idOf(entry))),
  ];
  const [scored, failed] = [idsOf(false), idsOf(true)];
  if (json) console.log(toJson({ scored, failed }));
  else if (kept.entries.length === 0) console.log(`Run ${run} has no files.`);
  else {
    console.log(`best so far  ${scored.join(" ") || "none"}\nfailed       ${failed.join(" ") || "none"}`);
    console.error(`\`atoll files ${run} best\`, or with one of these ids, fetches an evaluation's files.`);
  }
}
