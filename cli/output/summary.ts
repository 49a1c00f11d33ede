import colors from "picocolors";
import { toJson } from "../../cluster/client/json.js";
import type { SearchResult } from "../../src/evaluation/attribution.js";
import type { Genes } from "../../src/genome/genome.js";
import type { Break } from "../../src/result/breaks.js";
import type { Result } from "../../src/result/result.js";
import { islandSize, migrantCount } from "../../src/settings/resolve.js";
import { isRecord } from "../../src/validation/checks.js";
import { frontLines, frontTitle } from "./front.js";
import { columns, formatCount, formatDuration, formatNumber, plural, printable } from "./text.js";

/** A section shows at most this many rows, or it would scroll the rest away. `--json` has them all. */
const MOST_ROWS = 24;
const MOST_INLINE = 60;

type Row = [label: string, value: string];

export function printResult(result: Result, json = false): void {
  console.log(json ? toJson(result) : summary(result));
  const { feasible, violation = 0 } = result.best;
  if (feasible === false) console.error(`WARNING: ${nothingFeasible(violation)}. The result breaks the constraints.`);
}

export function nothingFeasible(violation: number): string {
  return `no feasible genome was found; the least total violation is ${formatNumber(violation)}`;
}

function verdict({ fitness, feasible, violation = 0, standardError, repeats }: Result["best"]): string {
  const error =
    standardError === undefined
      ? ""
      : ` ± ${formatNumber(standardError, 2)} (the mean of ${repeats} new scores, and its standard error)`;
  return feasible === false
    ? `NOT FEASIBLE: ${nothingFeasible(violation)}`
    : `Best solution: ${formatNumber(fitness, error ? 6 : 10)}${error}`;
}

export function summary(result: Result): string {
  const { best, islands, searches } = result;
  return [
    section("Settings", columns(settingRows(result))),
    section("Search", columns(progressRows(result))),
    ...(result.front?.length ? [section(frontTitle(result), frontLines(result))] : []),
    section(result.front?.length ? "Balanced choice" : verdict(best), columns(solutionRows(result))),
    ...(searches ? [section("Searches", searchLines(searches, result.front !== undefined))] : []),
    ...(islands.length > 1 ? [section("Islands", islandLines(result))] : []),
  ].join("\n");
}

export function section(title: string, lines: string[]): string {
  const heading = process.stdout.isTTY ? colors.bold(title) : title;
  return `\n${[heading, ...lines.map((line) => `  ${line}`.trimEnd())].join("\n")}`;
}

function settingRows({ genome, goal, objectives, settings }: Result): Row[] {
  const { islands, migrationInterval, migrationLag, topology, localSearch } = settings;
  const size = islandSize(settings);
  const aim = objectives
    ? Object.entries(objectives)
        .map(([name, to]) => `${to} ${printable(name)}`)
        .join(", ")
    : goal;
  const ga = settings.algorithm === "ga";
  const migration = `${topology}, ${plural(migrantCount(settings), "migrant")} every ${plural(migrationInterval, "generation")}`;
  const limits = (["generations", "stall", "target", "maxEvaluations", "timeLimit"] as const)
    .filter((name) => settings[name] !== null)
    .map((name) => `${name} ${settings[name]}`);
  const rows: (Row | false)[] = [
    [
      "problem",
      `${aim}, ${plural(genome.length, `${genome.type} gene`)}${settings.noisy ? ", noisy" : settings.cache ? ", cached" : ""}`,
    ],
    !ga && ["algorithm", settings.algorithm],
    ["seed", String(settings.seed)],
    Boolean(settings.parallel) && ["parallel", `${plural(settings.parallel ?? 0, "evaluation")} in flight`],
    [
      "population",
      `${islands > 1 ? `${formatCount(islands)} islands of ` : ""}${formatCount(size)}${settings.elitism !== undefined ? `, elitism ${settings.elitism}` : ""}`,
    ],
    settings.selection !== undefined && ["selection", operator(settings.selection)],
    ga && ["crossover", `${operator(settings.crossover)}, rate ${settings.crossoverRate}`],
    ga && ["mutation", `${operator(settings.mutation)}, rate ${settings.mutationRate}`],
    islands > 1 && [
      "migration",
      topology === "none" ? "none" : `${migration}${migrationLag ? `, lag ${migrationLag}` : ""}`,
    ],
    localSearch !== null && [
      "local search",
      `${localSearch.method}, probability ${localSearch.probability}, pressure ${localSearch.pressure}`,
    ],
    ["limits", limits.join(", ") || "none"],
  ];
  return rows.filter((row) => row !== false);
}

function operator(choice: Result["settings"]["selection"]): string {
  if (typeof choice === "string") return choice;
  const { name, ...parameters } = choice;
  return `${name} (${Object.entries(parameters)
    .map((parameter) => parameter.join(" "))
    .join(", ")})`;
}

function progressRows(result: Result): Row[] {
  const { settings, cost, failures } = result;
  const many = settings.islands > 1;
  const reasons: Record<Result["stop"], string> = {
    generations: "it reached its last generation",
    stall: `no ${many ? "island gained" : "gain"} in ${plural(settings.stall ?? 0, "generation")}`,
    target: `it reached the target, ${settings.target}`,
    evaluations:
      result.ruledOut && result.best.feasible === false && !result.best.outputs
        ? "the constraints ruled out every genome that it tried"
        : "it used all its evaluations",
    time: "it reached its time limit",
    stopped: "it was told to",
  };
  const searches = result.trace.reduce((sum, row) => sum + row.localSearches, 0);
  const nodes = new Set(cost.workers.map(({ node }) => node));
  const where = nodes.size === 1 && nodes.has("local") ? "" : ` of ${plural(nodes.size, "node")}`;
  return [
    ["stopped", reasons[result.stop]],
    ["generations", `${formatCount(result.generations)}${many ? `, in ${plural(result.epochs, "epoch")}` : ""}`],
    [
      "evaluations",
      `${formatCount(result.evaluations)}${failures ? `, of which ${formatCount(failures)} failed` : ""}`,
    ],
    ...(result.ruledOut ? [["ruled out", `${formatCount(result.ruledOut)} more, by the constraints`] as Row] : []),
    ...(settings.cache ? [["fitness calls", formatCount(cost.calls)] as Row] : []),
    ...(settings.localSearch ? [["local searches", formatCount(searches)] as Row] : []),
    [
      "time",
      `${formatDuration(cost.seconds)} on ${plural(cost.workers.length, "worker")}${where}${cost.mode === "master-slave" ? ", master-slave" : ""}`,
    ],
    ...useRows(cost),
    ...(cost.leftOut ?? []).map(({ node, reason }): Row => ["left out", printable(`node ${node}: ${reason}`)]),
  ];
}

function useRows({ use }: Result["cost"]): Row[] {
  if (!use) return [];
  const total = Object.values(use).reduce((sum, seconds) => sum + seconds, 0) || 1;
  const percent = (seconds: number): string => `${Math.round((100 * seconds) / total)}%`;
  const parts: [number, string][] = [
    [use.fitness, "in the fitness"],
    [use.search, "breeding"],
    [use.waitingForMigrants, "waiting for migrants"],
    [use.waitingForWork, "waiting for work"],
  ];
  const shown = parts
    .filter(([seconds]) => seconds >= total / 200)
    .map(([seconds, what]) => `${percent(seconds)} ${what}`);
  return [["workers", `${percent(use.fitness + use.search)} busy (${shown.join(", ")})`]];
}

export function geneRows(genome: Result["genome"], genes: Genes): Row[] {
  if (!Array.isArray(genes))
    return capped(Object.entries(genes).map(([name, value]) => [printable(name), inline(value)]));
  const names = "names" in genome ? genome.names : undefined;
  return names
    ? capped(genes.map((gene, i): Row => [printable(names[i]), formatNumber(gene)]))
    : [["genes", inline(genes)]];
}

/** The objectives come first, and then the outputs that have limits, so that a long record hides neither. */
function outputRows({ best, objectives = {}, subjectTo = {} }: Result): Row[] {
  const { outputs = {} } = best;
  const names = new Set([objectives, subjectTo, outputs].flatMap((record) => Object.keys(record)));
  const limitsOf = (name: string): string[] =>
    Object.entries(Object.hasOwn(subjectTo, name) ? subjectTo[name] : {}).map(
      ([side, bound]) => `${side} ${formatNumber(bound, 10)}`,
    );
  return capped(
    [...names].map((name): Row => {
      const notes = [...(Object.hasOwn(objectives, name) ? [objectives[name]] : []), ...limitsOf(name)];
      return [printable(name), `${inline(outputs[name] ?? null)}${notes.length > 0 ? `  (${notes.join(", ")})` : ""}`];
    }),
  );
}

function explainBreak({ name, value, min, max = 0 }: Break): string {
  const side = min === undefined ? `above ${formatNumber(max, 10)}` : `below ${formatNumber(min, 10)}`;
  return `${printable(name)} is ${formatNumber(value, 10)}, ${side}`;
}

function solutionRows(result: Result): Row[] {
  const { best, genome, settings } = result;
  const decoded = isRecord(best.decoded) ? Object.entries(best.decoded) : [["decoded", best.decoded] as const];
  const meaning = decoded
    .filter(([, value]) => value !== undefined)
    .map(([key, value]): Row => [printable(key), inline(value)]);
  const where = `in generation ${formatCount(best.generation)}${settings.islands > 1 ? `, on island ${best.island}` : ""}${best.foundBy ? `, by ${best.foundBy}` : ""}`;
  const ties =
    best.ties.length > 0
      ? `; ${best.ties.length === 100 ? "at least " : ""}${plural(best.ties.length, "other genome")} tied`
      : "";
  return [
    ...geneRows(genome, best.genes),
    ...(best.outputs ? [["", ""] as Row, ...outputRows(result)] : []),
    ...(best.outputs && meaning.length === 0 ? [["", ""] as Row] : []),
    ...(meaning.length > 0 ? [["", ""] as Row, ...capped(meaning), ["", ""] as Row] : []),
    ...(best.describeError ? [["note", printable(best.describeError)] as Row] : []),
    ...(best.chartsError ? [["note", printable(best.chartsError)] as Row] : []),
    ...(best.feasible ? [["constraints", "all met"] as Row] : []),
    ...capped((best.breaks ?? []).map((broken): Row => ["breaks", explainBreak(broken)])),
    ...(best.feasible === false && !best.outputs
      ? [["fitness", Number.isNaN(best.fitness) ? "none" : formatNumber(best.fitness, 10)] as Row]
      : []),
    ["found", where + ties],
  ];
}

function capped(rows: Row[]): Row[] {
  return rows.length > MOST_ROWS
    ? [...rows.slice(0, MOST_ROWS), ["...", `${formatCount(rows.length - MOST_ROWS)} more, in --json`]]
    : rows;
}

/** Formats a value from `describe`, or a genome, on one line. */
function inline(value: unknown, depth = 0): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value !== "object" || value === null) return printable(String(value).slice(0, 2000));
  if (depth > 2) return "...";
  const entries = Object.entries(value);
  const list = Array.isArray(value);
  const parts = entries
    .slice(0, MOST_INLINE)
    .map(([key, item]) => `${list ? "" : `${printable(key)} `}${inline(item, depth + 1)}`);
  if (entries.length > MOST_INLINE) parts.push(`... ${formatCount(entries.length - MOST_INLINE)} more, in --json`);
  const text = parts.join(list && value.every((item) => typeof item === "number") ? " " : ", ") || "none";
  return depth > 0 ? `(${text})` : text;
}

function searchLines(searches: SearchResult[], several: boolean): string[] {
  // With several objectives, a search's best in the first of them says little of its worth.
  if (several) {
    const spent = searches.toSorted((a, b) => b.evaluations - a.evaluations);
    return columns(
      [["search", "evaluations"], ...spent.map(({ name, evaluations }) => [printable(name), formatCount(evaluations)])],
      [1],
    );
  }
  const rows = searches.map(({ name, best, evaluations, improvements }) => [
    printable(name),
    best === null ? "none" : formatNumber(best, 10),
    formatCount(evaluations),
    formatCount(improvements),
  ]);
  return columns([["search", "its best", "evaluations", "new bests"], ...rows], [1, 2, 3]);
}

function islandLines({ islands, genome, objectives = {} }: Result): string[] {
  const heading = [
    "best",
    ...Object.keys(objectives)
      .slice(0, 1)
      .map((name) => printable(name)),
  ].join(" ");
  const withGenes = genome.length <= (genome.type === "real" || genome.type === "mixed" ? 5 : 16);
  const rows = islands
    .slice(0, MOST_ROWS)
    .map(({ best, violation, evaluations }, island) => [
      String(island),
      best ? formatNumber(best.fitness, 10) : violation ? `infeasible by ${formatNumber(violation)}` : "none",
      formatCount(evaluations),
      best && withGenes ? inline(best.genes) : "",
    ]);
  const lines = columns([["island", heading, "evaluations", withGenes ? "genes" : ""], ...rows], [0, 1, 2]);
  return islands.length > MOST_ROWS
    ? [...lines, `... ${formatCount(islands.length - MOST_ROWS)} more, in --json`]
    : lines;
}
