import type { Card } from "../../page.js";
import { formatCount, plural } from "../../text.js";
import type { RunView } from "../view.js";
import { sentences, shortened } from "./points.js";

const MOST_BARS = 15;
const MOST_NAMED = 5;
const NARROW = 0.5;
const TITLE = "Which genes matter";

const percent = (share: number): string => `${Math.round(100 * Math.max(0, share))}%`;

export function importanceCards({ status, history: { digest } }: RunView): Card[] {
  const { columns, best } = digest;
  if (columns.length < 2 || best.length === 0) return [];
  const importance = digest.importance();
  const rows = plural(importance.rows, "clearly different genome");
  const said = (text: string): Card[] => [{ kind: "text", title: TITLE, text }];
  if (importance.verdict === "flat") return [];
  if (importance.verdict === "too few")
    return said(
      `There are too few evaluations to tell. It takes ${importance.needed} clearly different genomes with a score, and there are ${importance.rows}.`,
    );
  if (importance.verdict === "crowded")
    return said(`There are too few evaluations to tell. Of ${rows}, ${importance.alike} have nearly the same score.`);
  if (importance.verdict === "poor fit")
    return said(
      `These evaluations cannot tell. A model of ${rows} explains only ${percent(importance.fit)} of the scores that it has not seen. They are too few, or the score is rugged or noisy.`,
    );
  const { effects, fit } = importance;
  const narrow = effects.filter(({ tried }) => tried < NARROW).map(({ gene }) => shortened(columns[gene].name));
  const named = narrow.length > MOST_NAMED ? `${narrow.length} of the genes` : narrow.join(", ");
  const [first, second] = Object.keys(status.objectives ?? {});
  const note = sentences(
    second !== undefined && `The score here is the first objective, ${shortened(first)}, alone.`,
    "The share of the score's variance that each gene has a part in, over the range that was tried (its total Sobol index).",
    `It comes from boosted trees on ${rows}, which explain ${percent(fit)} of the scores that they have not seen.`,
    "Each line spans 90% of 20 bootstrap refits: where two overlap, the order is not sure.",
    narrow.length > 0 && `The search tried under half the range of ${named}, which may therefore matter more.`,
    effects.length > MOST_BARS && `${formatCount(effects.length - MOST_BARS)} lesser genes are left out.`,
  );
  const bars = effects
    .slice(0, MOST_BARS)
    .map(({ gene, tried, ...shares }) => ({ name: shortened(columns[gene].name), ...shares }));
  return [{ kind: "shares", title: TITLE, note, label: "total effect", rows: bars }];
}
