import type { Genes } from "../../src/genome/genome.js";
import type { Result } from "../../src/result/result.js";
import { isRecord } from "../../src/validation/checks.js";
import type { Card, Table } from "../page.js";
import { formatCount, formatDuration, formatNumber } from "../text.js";
import type { RunView } from "./view.js";

const MOST_ROWS = 1000;
const MOST_INLINE = 500;
const LONGEST_CELL = 4000;
/** One table holds at most this much text, however long the user's names and values are. */
const MOST_CHARACTERS = 100_000;

export function scoreText(best: { fitness: number; feasible?: boolean; standardError?: number } | null): string {
  if (!best) return "none";
  if (best.standardError !== undefined)
    return `${formatNumber(best.fitness, 6)} ± ${formatNumber(best.standardError, 2)}`;
  return `${formatNumber(best.fitness, 10)}${best.feasible === false ? " (NOT FEASIBLE)" : ""}`;
}

/** Formats a value from `describe`, a setting or a genome as one piece of text. */
export function inline(value: unknown, depth = 0): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value !== "object" || value === null) return clipped(String(value));
  if (depth > 4) return "…";
  const entries = Object.entries(value);
  const parts = entries
    .slice(0, MOST_INLINE)
    .map(([key, item]) => `${Array.isArray(value) ? "" : `${key}: `}${inline(item, depth + 1)}`);
  if (entries.length > MOST_INLINE) parts.push(`… ${formatCount(entries.length - MOST_INLINE)} more`);
  const text = clipped(parts.join(", ")) || "none";
  return depth > 0 ? `(${text})` : text;
}

function clipped(text: string): string {
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

export function table(
  title: string,
  rows: string[][],
  more: Pick<Table, "head" | "right" | "flowing" | "sortable" | "wrapped"> & { wide?: boolean } = {},
): Card {
  let size = 0;
  const shown = rows
    .slice(0, MOST_ROWS)
    .map((row) => row.map(clipped))
    .filter((row) => {
      size += row.join().length;
      return size <= MOST_CHARACTERS;
    });
  const left = rows.length - shown.length;
  const note = left > 0 ? `${formatCount(left)} more rows are in atoll result --json.` : undefined;
  return { kind: "table", title, note, rows: shown, ...more };
}

function geneRows(genes: Genes, names: readonly string[] | undefined): string[][] {
  const text = (value: unknown): string => (typeof value === "number" ? formatNumber(value, 10) : inline(value));
  if (!Array.isArray(genes)) return Object.entries(genes).map(([name, value]) => [name, text(value)]);
  return names ? genes.map((gene, i) => [names[i], text(gene)]) : [["genes", inline(genes)]];
}

export function solutionCards({ result, status }: RunView): Card[] {
  const { genome, settings } = status;
  const genes = result?.best.genes ?? status.best?.genes;
  if (!genes) return [];
  const names = "names" in genome ? genome.names : undefined;
  const rows = geneRows(genes, names);
  const violation = result ? result.best.violation : status.violation;
  if (violation) rows.unshift(["NOT FEASIBLE", `The least total violation found is ${formatNumber(violation)}.`]);
  if (!result) return [table("Best so far", rows)];
  const { generation, island, foundBy, ties, decoded } = result.best;
  const where = `${settings.islands > 1 ? ` on island ${island}` : ""}${foundBy ? `, by ${foundBy}` : ""}`;
  const tied =
    ties.length > 0 ? ` Other genomes with this score: ${ties.length}${ties.length === 100 ? " or more" : ""}.` : "";
  const outputs = Object.entries(result.best.outputs ?? {}).map(([name, value]) => [`→ ${name}`, inline(value)]);
  const solution = table(result.front?.length ? "Balanced choice" : "Best solution", [...rows, ...outputs]);
  solution.note = `Found in generation ${formatCount(generation)}${where}.${tied} ${solution.note ?? ""}`.trim();
  if (decoded === undefined) return [solution];
  const meaning = Object.entries(isRecord(decoded) ? decoded : { decoded }).map(([key, value]) => [key, inline(value)]);
  return [solution, table("What it means", meaning)];
}

export function islandCard({ result, status }: RunView): Card {
  if (!result) {
    const rows = status.islands.map(({ island, node, epoch, best }) => [
      String(island),
      node ?? "none",
      formatCount(epoch),
      scoreText(best),
    ]);
    return table("Islands", rows, { head: ["island", "node", "epoch", "best"], right: [2, 3] });
  }
  const withGenes = result.genome.length <= (["real", "mixed"].includes(result.genome.type) ? 5 : 16);
  const withFinder = result.islands.some(({ best }) => best?.foundBy);
  const rows = result.islands.map(({ best, violation, evaluations, failures }, island) => [
    String(island),
    !best && violation ? `infeasible by ${formatNumber(violation)}` : scoreText(best),
    formatCount(evaluations),
    formatCount(failures),
    ...(withFinder ? [best?.foundBy ?? ""] : []),
    ...(withGenes ? [best ? inline(best.genes) : ""] : []),
  ]);
  const head = [
    "island",
    "best",
    "evaluations",
    "failures",
    ...(withFinder ? ["found by"] : []),
    ...(withGenes ? ["genes"] : []),
  ];
  return table("Islands", rows, { head, right: [1, 2, 3], wide: withGenes });
}

export function searchCards({ result }: RunView): Card[] {
  if (!result?.searches) return [];
  const rows = result.searches.map(({ name, best, evaluations, improvements }) => [
    name,
    best === null ? "none" : formatNumber(best, 10),
    formatCount(evaluations),
    formatCount(improvements),
  ]);
  if (result.front) {
    const spent = rows.map(([name, , evaluations]) => [name, evaluations]);
    return [table("Searches", spent, { head: ["search", "evaluations"], right: [1] })];
  }
  return [table("Searches", rows, { head: ["search", "its best", "evaluations", "new bests"], right: [1, 2, 3] })];
}

export function settingsCard({ status: { genome, goal, settings } }: RunView): Card {
  const idle = (name: string): boolean => settings.islands === 1 && /^(migration|topology)/.test(name);
  const rows = Object.entries(settings)
    .filter(([name]) => !idle(name))
    .map(([name, value]) => [name, value === null || value === false ? "off" : value === true ? "on" : inline(value)]);
  return table(
    "Settings",
    [["goal", goal], ["genome", `${genome.type}, length ${formatCount(genome.length)}`], ...rows],
    { wide: true, flowing: true },
  );
}

export function nodeUseCard({ cost: { workers, seconds, calls, use, mode } }: Result): Card {
  const nodes = new Map<string, { workers: number; calls: number; busy: number }>();
  for (const { node, calls, busySeconds } of workers) {
    const sum = nodes.get(node) ?? { workers: 0, calls: 0, busy: 0 };
    nodes.set(node, { workers: sum.workers + 1, calls: sum.calls + calls, busy: sum.busy + busySeconds });
  }
  const percent = (part: number, whole: number): string => `${Math.round((100 * part) / (whole || 1))}%`;
  const rows = [...nodes].map(([name, node]) => [
    ...[name, formatCount(node.workers), formatCount(node.calls), percent(node.calls, calls)],
    ...[formatDuration(node.busy), percent(node.busy, seconds * node.workers)],
  ]);
  const head = ["node", "workers", "calls", "share", "busy", "use"];
  const card = table("Use of the nodes", rows, { head, right: [1, 2, 3, 4, 5] });
  if (!use) return card;
  const share = (part: number): string =>
    percent(part, use.fitness + use.search + use.waitingForMigrants + use.waitingForWork);
  const note =
    `Mode ${mode ?? "islands"}. The workers spent ${share(use.fitness)} in the fitness, ${share(use.search)} breeding, ` +
    `${share(use.waitingForMigrants)} waiting for migrants and ${share(use.waitingForWork)} waiting for work.`;
  return { ...card, note };
}
