// The panels that draw evaluations as points share these words and rules.
import type { Digest } from "../../history/digest.js";
import type { Point } from "../../history/sample.js";
import { formatCount, formatNumber } from "../../text.js";
import type { RunView } from "../view.js";

const MOST_TIP_GENES = 8;
const LONGEST_NAME = 40;

export function scoreName({ status }: RunView): string {
  return shortened(Object.keys(status.objectives ?? {})[0] ?? "score");
}

export function scoreLabel(view: RunView): string {
  return `${scoreName(view)} (${view.status.goal === "minimize" ? "lower" : "higher"} is better)`;
}

export function shortened(name: string): string {
  return name.length > LONGEST_NAME
    ? `${[...name.slice(0, 2 * LONGEST_NAME)].slice(0, LONGEST_NAME - 1).join("")}…`
    : name;
}

export function radiusFor(points: number): number {
  return points > 1000 ? 1.4 : points > 200 ? 2.2 : 3.2;
}

export function tipOf({ columns }: Digest, { count, id, score, genes }: Point): string {
  const values = columns.slice(0, MOST_TIP_GENES).flatMap(({ name, levels }, gene) => {
    if (Number.isNaN(genes[gene])) return [];
    return `${shortened(name)}: ${levels ? shortened(levels[genes[gene]]) : formatNumber(genes[gene], 5)}`;
  });
  const head = `evaluation ${formatCount(count)}, id ${id}${score === null ? "" : `: ${formatNumber(score)}`}`;
  return [head, ...values, ...(columns.length > MOST_TIP_GENES ? ["…"] : [])].join("\n");
}

/** Says that a panel is thinned, if it is. */
export function thinningNote(shown: number, all: number): string | undefined {
  if (shown >= all) return undefined;
  return `Thinned to a random ${formatCount(shown)} of ${formatCount(all)} evaluations, more of them early than late.`;
}

/** Gives the genes to draw, at most `most`: all in their own order if they fit, or else those that matter most. */
export function chosenGenes(digest: Digest, most: number): { genes: number[]; note?: string } {
  const genes = digest.columns.map((_, gene) => gene);
  if (genes.length <= most) return { genes };
  const importance = digest.importance();
  if (importance.verdict !== "ranked")
    return { genes: genes.slice(0, most), note: `These are the first ${most} of ${genes.length} genes.` };
  return {
    genes: importance.effects.slice(0, most).map(({ gene }) => gene),
    note: `These ${most} of the ${genes.length} genes seem to matter most.`,
  };
}

export function sentences(...parts: (string | false | undefined)[]): string | undefined {
  return parts.filter(Boolean).join(" ") || undefined;
}

/** Sorts a sample of the evaluations by how they are drawn. Only `feasible` and `broken` have a place on the score's axis. */
export function sortedPoints(digest: Digest, mostFeasible?: number, mostOthers?: number) {
  const { isPenalty } = digest.penalties();
  const [scored, infeasible] = [digest.feasible.points(mostFeasible), digest.infeasible.points(mostOthers)];
  const failed = digest.failed.points(mostOthers);
  const penalised = [...scored, ...infeasible, ...digest.extremes].filter(isPenalty);
  return {
    feasible: scored.filter((point) => !isPenalty(point)),
    broken: infeasible.filter((point) => point.score !== null && !isPenalty(point)),
    ruledOut: infeasible.filter(({ score }) => score === null),
    penalised: [...scored, ...infeasible].filter(isPenalty),
    penaltyLabel: `off the scale, such as ${penalised[0]?.score?.toExponential(2).replace(/\.?0*e\+?/, "e")}`,
    failed,
    isPenalty,
    shown: scored.length + infeasible.length + failed.length,
    thinned: scored.length < digest.feasible.seen,
  };
}
