import { checkGenome, type Genes } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";

/** A genome with more genes than this is not looked at gene by gene, since no sample of rows could tell them apart. */
export const MOST_GENES = 100;

/** One gene as the charts see it. Its value is a number, the index of a choice, or NaN where the field is inactive. */
export interface GeneColumn {
  name: string;
  log: boolean;
  bounds: [lower: number, upper: number];
  /** A choice and a bit have a name for each value, and no order among them. */
  levels: string[] | undefined;
  valueIn(genes: Genes): number;
}

/** Lists the genes that can vary. A permutation has none, since a place in it means nothing by itself. */
export function geneColumns(genome: Outline["genome"]): GeneColumn[] {
  if (genome.type === "permutation" || genome.length > MOST_GENES) return [];
  const { type, fields, names, lower, upper, length } = checkGenome(genome);
  const column = (gene: number): GeneColumn => {
    const name = names?.[gene] ?? `x${gene}`;
    const field = fields?.[gene];
    const bounds: [number, number] =
      field && field.type !== "choice" ? [field.lower, field.upper] : [lower[gene], upper[gene]];
    if (!field) {
      const levels = type === "binary" ? ["0", "1"] : undefined;
      return { name, log: false, bounds, levels, valueIn: (genes) => (genes as number[])[gene] };
    }
    const given = (genes: Genes): unknown => (Object.hasOwn(genes, name) ? Reflect.get(genes, name) : undefined);
    if (field.type !== "choice") {
      return { name, log: field.log === true, bounds, levels: undefined, valueIn: (x) => Number(given(x)) };
    }
    const indices = new Map(field.values.map((value, index) => [JSON.stringify(value), index]));
    const levels = field.values.map((value) => (typeof value === "string" ? value : JSON.stringify(value)));
    return {
      name,
      log: false,
      bounds,
      levels,
      valueIn: (genes) => indices.get(JSON.stringify(given(genes))) ?? Number.NaN,
    };
  };
  return Array.from({ length }, (_, gene) => gene)
    .filter((gene) => lower[gene] < upper[gene])
    .map(column);
}

/** Gives the least and the greatest of the values, leaving out NaN. */
export function extentOf(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** Maps a gene's values from the range that they cover onto 0 to 1, on the gene's own scale. */
export function unitScale(log: boolean, [low, high]: [number, number]): (value: number) => number {
  const along = log ? Math.log : Number;
  const [start, span] = [along(low), along(high) - along(low)];
  return (value) => (span > 0 ? (along(value) - start) / span : value * 0 + 0.5);
}

/** Gives the share of a gene's range, or of its choices, that these values cover. */
export function triedShare({ log, bounds, levels }: GeneColumn, values: number[]): number {
  if (levels) return new Set(values.filter((value) => !Number.isNaN(value))).size / levels.length;
  const [low, high] = extentOf(values).map(unitScale(log, bounds));
  return high > low ? high - low : 0;
}
