import type { Checked } from "../../cluster/client/check.js";
import { toJson } from "../../cluster/client/json.js";
import type { CheckReport, Scored } from "../../cluster/worker/check-report.js";
import { checkGenome, geneNames, geneValues } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";
import { columns, formatCount, formatNumber, plural, printable } from "./text.js";

const LOG_LINES = 20;
const MOST_GENES = 50;
const MOST_LINE_LENGTH = 500;
const LABEL_WIDTH = 10;

/** A section has a label, and is left out if it has no lines. */
type Section = [label: string, lines: string[]];

/** Shows each different outcome once, in full, and then with a server a line for each node. */
export function checkText({ outline, reports }: Checked, onNodes: boolean): string {
  const groups = new Map<string, Checked["reports"]>();
  for (const entry of reports) {
    const key = JSON.stringify([verdictOf(entry.report), "outputs" in entry.report && entry.report.outputs]);
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }
  const blocks = [...groups.values()].flatMap(([{ node, report }]) => {
    if ("error" in report) return onNodes ? [] : [layOut([["error", report.error.split("\n")]])];
    return [layOut([["node", onNodes ? [node] : []], ...sectionsOf(report, outline)])];
  });
  if (!onNodes) return blocks.join("");
  const rows = reports.map(({ node, report }) => [node, "error" in report ? "" : timeOf(report), verdictOf(report)]);
  const scores = [...groups.values()].filter(([{ report }]) => "failure" in report && report.failure === null);
  const warning = "The nodes gave different scores, so a run's result would depend on which node scores what.";
  const table = columns([["node", "time", "score"], ...rows.map((row) => row.map((cell) => printable(cell)))], [1]);
  return [...blocks, table.join("\n"), ...(scores.length > 1 ? [warning] : [])].join("\n\n");
}

function layOut(sections: Section[]): string {
  const lines = sections.flatMap(([label, texts]) =>
    texts.map((text, i) => (i === 0 ? label : "").padEnd(LABEL_WIDTH) + printable(text.replaceAll("\t", "    "))),
  );
  return lines.map((line) => line.trimEnd()).join("\n");
}

function sectionsOf(report: Scored, outline: Outline): Section[] {
  const { program, outputs, failure, breaks, decoded, describeError } = report;
  const read = program?.readings.length;
  return [
    ["genes", [genesText(report, outline)]],
    ...(program ? programSections(program) : []),
    ["printed", endOf(report.printed)],
    ["outputs", read ? [] : columns(Object.entries(outputs ?? {}).map(([name, value]) => [name, spell(value)]))],
    [
      "breaks",
      breaks.map(
        ({ name, value, min, max }) => `${name} is ${value}, ${min === undefined ? `above ${max}` : `below ${min}`}`,
      ),
    ],
    [
      "decoded",
      describeError ? [describeError] : decoded === undefined ? [] : [spell(decoded).slice(0, MOST_LINE_LENGTH)],
    ],
    ["time", [timeOf(report)]],
    ["score", failure === null || program ? [verdictOf(report)] : `failed: ${causeOf(failure)}`.split("\n")],
    ...report.notes.map((note): Section => ["note", [note]]),
  ];
}

function programSections({
  command,
  written,
  made,
  readings,
  stdout,
  stderr,
}: NonNullable<Scored["program"]>): Section[] {
  const deck = ({ name, count, lines }: (typeof written)[number]): Section => [
    "wrote",
    [
      lines.length < count ? `${name}: ${plural(count, "line")}, with these filled in` : name,
      ...lines.map(([line, text]) => `${String(line).padStart(String(count).length + 1)} | ${text}`),
    ],
  ];
  const reading = ({ name, source, value, line, text, fault }: (typeof readings)[number]): string[] => [
    name,
    value === undefined ? "-" : spell(value),
    line === undefined ? `the program ${fault}` : `${source} line ${line}: ${text}`,
  ];
  return [
    ["command", command.length > 0 ? [command.map(quoted).join(" ")] : []],
    ...written.map(deck),
    ["stdout", endOf(Buffer.from(stdout.end).toString())],
    ["stderr", endOf(Buffer.from(stderr.end).toString())],
    ["made", made.map(({ name, size }) => `${name} (${formatCount(size)} bytes)`)],
    ["read", columns(readings.map(reading))],
  ];
}

/** The logs have been shown already, so a program's failure is given without their end. */
function verdictOf(report: CheckReport): string {
  if ("error" in report) return `failed: ${report.error.split("\n")[0]}`;
  const { fitness, failure, feasible } = report;
  if (failure !== null) return `failed: ${causeOf(failure.split(/; its standard |\n/)[0])}`;
  if (fitness === null) return "none, since constraints rule the genome out";
  return `${fitness}${feasible ? "" : ", but the genome is not feasible"}`;
}

/** A failure that would end a run is a whole sentence already. */
function causeOf(failure: string): string {
  return /^(for the genome|fitnessBatch) /.test(failure) ? failure : `the fitness ${failure}`;
}

function genesText({ genes }: Scored, { genome }: Outline): string {
  const space = checkGenome(genome);
  const names = geneNames(space);
  const texts = geneValues(space, genes).flatMap((value, gene) =>
    value === undefined ? [] : [`${names[gene]} = ${spell(value)}`],
  );
  const more = texts.length > MOST_GENES ? `, and ${formatCount(texts.length - MOST_GENES)} more` : "";
  return texts.slice(0, MOST_GENES).join(", ") + more;
}

function endOf(text: string): string[] {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  const before = lines.length > LOG_LINES ? ["(its end; --out and --json give more)"] : [];
  // A progress line is shown as a terminal would have left it.
  return [
    ...before,
    ...lines.slice(-LOG_LINES).map((line) => line.trimEnd().replace(/^.*\r/s, "").slice(0, MOST_LINE_LENGTH)),
  ];
}

const timeOf = ({ seconds }: Scored): string => `${formatNumber(Number(seconds.toFixed(6)), 3)} s`;
const spell = (value: unknown): string =>
  typeof value === "number" ? String(value) : toJson(value).replace(/\n\s*/g, " ");

/** The command is shown as it would be typed, so that it can be tried by hand. */
function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
