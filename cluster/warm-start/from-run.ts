import { InputError, show } from "../../src/errors.js";
import { knownEvaluation } from "../../src/evaluation/known.js";
import { checkGenome, type Genes, type Space } from "../../src/genome/genome.js";
import type { Plan } from "../../src/problem/plan.js";
import { historyRow } from "../../src/result/history.js";
import type { WarmStartBuilder } from "../../src/warm-start/builder.js";
import type { WarmStartRow } from "../../src/warm-start/row.js";
import { History } from "../history/read.js";
import { whatIsMissing } from "../history/select.js";
import { BUNDLE, decode } from "../store/formats.js";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";

const NO_ORIGIN = { island: 0, generation: 0, node: null, worker: 0, seconds: 0, endedAt: 0 };

/** Adds all that a run knows: its history, and what its own warm start gave it. It gives notes for the user. */
export async function addRun(
  builder: WarmStartBuilder,
  plan: Plan,
  repository: RunRepository,
  record: RunRecord,
): Promise<string[]> {
  const history = await History.open(repository, record);
  const { outline, result } = history;
  const convert = geneConverter(record.name, checkGenome(outline.genome), plan.space);
  const add = (what: string, row: WarmStartRow<Genes>): void =>
    builder.add(`${what} of run ${record.name}`, { ...row, genes: convert(row.genes) });
  for await (const page of history.pages()) for (const row of page) add(`row ${row.id}`, row);
  const earlier = outline.warmStart && decode(BUNDLE, await repository.storedBundle(record), record.name).warmStart;
  const { length } = outline.genome;
  for (let row = 0; earlier && row < earlier.merits.length; row++) {
    const genes = earlier.genes.subarray(row * length, (row + 1) * length);
    add("a row of the warm start", historyRow(outline, knownEvaluation(earlier, row, 0), genes, NO_ORIGIN));
  }
  const missing = whatIsMissing(history);
  if (!missing) return [];
  if (result) add("the best", result.best);
  else if (history.count === 0)
    throw new InputError(`${missing}: \`atoll stop ${record.name}\` gives it a best to start from`);
  return [`The ${missing}.${result ? " Its best is taken all the same." : ""}`];
}

/** Genes are matched by name where both genomes have names, and otherwise by their places. */
function geneConverter(run: string, from: Space, to: Space): (genes: Genes) => unknown {
  const refusal = (how: string): InputError =>
    new InputError(`run ${run} ${how}, so its scores are not this problem's`);
  const [theirs, ours] = [from.names, to.names];
  let places = Array.from({ length: to.length }, (_, gene) => gene);
  if (theirs && ours && JSON.stringify(theirs) !== JSON.stringify(ours)) {
    const byName = new Map(theirs.map((name, gene) => [name, gene]));
    places = ours.map((name) => byName.get(name) ?? -1);
    // A new field with a condition is no obstacle for the rows in which it is inactive.
    const lacking = ours.find((_, gene) => places[gene] < 0 && !to.fields?.[gene].when);
    if (lacking !== undefined) throw refusal(`has no gene ${show(lacking)}, but ${show(theirs)}`);
    const used = new Set(places);
    const extra = theirs.find((_, gene) => !used.has(gene));
    if (extra !== undefined) throw refusal(`has the gene ${show(extra)}, which this problem lacks`);
  } else if (from.length !== to.length) throw refusal(`has ${from.length} genes, and this problem has ${to.length}`);
  return (genes) => {
    const values = places.map((place) => (Array.isArray(genes) ? genes[place] : genes[theirs?.[place] ?? ""]));
    return to.fields ? Object.fromEntries(to.fields.map(({ name }, gene) => [name, values[gene]])) : values;
  };
}
