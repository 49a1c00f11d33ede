import { extentOf } from "../../history/genes.js";
import type { Card, Layer } from "../../page.js";
import { drawn } from "../../scale.js";
import { formatCount } from "../../text.js";
import type { RunView } from "../view.js";
import { sentences } from "./points.js";

/** A genome up to this long has a column for each gene in the table of the best. */
export const SHORT_GENOME = 12;
const MOST_GENES = 1000;
const LEAST_ROWS = 5;

/** Shows along a long genome where the best evaluations agree. */
export function profileCards({ history: { digest }, status: { genome } }: RunView): Card[] {
  const { type, length } = genome;
  const best = digest.best.filter(({ feasible }) => feasible);
  if (length <= SHORT_GENOME || type === "mixed" || type === "permutation" || best.length < LEAST_ROWS) return [];
  const x = Array.from({ length: Math.min(length, MOST_GENES) }, (_, gene) => gene);
  const values = x.map((gene) => best.map(({ genes }) => genes[gene]));
  const [y, upper] = [0, 1].map((side) => values.map((all) => drawn(extentOf(all)[side])));
  const ones = values.map((bits) => drawn(bits.reduce((sum, bit) => sum + bit) / bits.length));
  const layers: Layer[] = [
    type === "binary"
      ? { kind: "bars", label: `share of the best ${best.length} with a 1`, colour: 0, x, y: ones }
      : { kind: "band", label: `range of the best ${best.length}`, colour: 0, x, y, upper },
    { kind: "points", label: "best", colour: 1, x, y: values.map(([first]) => drawn(first)) },
  ];
  const note = sentences(
    length > MOST_GENES && `These are the first ${formatCount(MOST_GENES)} of ${formatCount(length)} genes.`,
  );
  return [{ kind: "figure", title: "The best, gene by gene", note, wide: true, x: { label: "gene" }, y: {}, layers }];
}
