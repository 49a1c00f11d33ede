import { csvLine } from "../../cluster/data/csv.js";
import { HistoryTable } from "../../cluster/history/table.js";
import { costsOf } from "../../src/evaluation/outputs.js";
import { checkGenome, shownGenes } from "../../src/genome/genome.js";
import { frontSize } from "../../src/pareto/archive.js";
import { lexically, sortIntoFronts } from "../../src/pareto/dominance.js";
import { thinned } from "../../src/pareto/thinning.js";
import { criteriaOf } from "../../src/problem/objectives.js";
import type { FrontPoint } from "../../src/result/front.js";
import type { RunView } from "./view.js";

export type CostedPoint = FrontPoint & { costs: number[] };

export const hasSeveralObjectives = ({ status }: RunView): boolean => Object.keys(status.objectives ?? {}).length > 1;

const fronts = new WeakMap<RunView, CostedPoint[]>();

/** Gives the result's front. Until there is a result, it is made from the history and from the last checkpoint. */
export function frontOf(view: RunView): CostedPoint[] {
  const front = fronts.get(view) ?? (hasSeveralObjectives(view) ? gather(view) : []);
  fronts.set(view, front);
  return front;
}

function gather({ result, status, history, checkpoint }: RunView): CostedPoint[] {
  const criteria = criteriaOf(status);
  const costed = (point: FrontPoint): CostedPoint => ({ ...point, costs: costsOf(criteria, point.outputs) });
  if (result) return (result.front ?? []).map(costed);
  const space = checkGenome(status.genome);
  const saved = (checkpoint?.islands ?? [])
    .flatMap(({ states }) => states.at(-1)?.front?.members ?? [])
    .map(({ genes, outputs }) => ({ genes: shownGenes(space, genes), outputs }));
  const [best = []] = sortIntoFronts([...(history.digest.front?.members ?? []), ...saved].map(costed));
  const distinct = best.filter(({ costs }, k) => k === 0 || lexically(costs, best[k - 1].costs) !== 0);
  return thinned(distinct, frontSize(criteria.objectives.length, space.length));
}

/** The columns are named as in the history's CSV, so a warm start can read this one too. */
export function* frontLines(view: RunView): Generator<string> {
  const front = frontOf(view);
  const outputNames = new Set(front.flatMap(({ outputs }) => Object.keys(outputs)));
  const table = new HistoryTable({ outline: view.status, survey: { outputNames, ascii: true } });
  const lines = [
    csvLine([...table.geneColumns, ...table.outputColumns]),
    ...front.map((point) => csvLine([...table.genesOf(point), ...table.outputsOf(point)])),
  ];
  // Excel reads UTF-8 only after a byte order mark.
  if (lines.some((line) => /[\u0080-\uffff]/.test(line))) yield "\ufeff";
  yield* lines;
}
