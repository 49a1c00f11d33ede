import { gzipSync } from "node:zlib";
import { csvLine } from "../../cluster/data/csv.js";
import { checkGenome, geneValues, shownGenes } from "../../src/genome/genome.js";
import { isInfeasible, scoreFloor, shownViolation } from "../../src/population/feasibility.js";
import { orient } from "../../src/population/population.js";
import type { TraceRow } from "../../src/result/trace.js";
import type { Card, Downloads } from "../page.js";
import { frontLines, frontOf } from "./front.js";
import type { RunView } from "./view.js";

const TRACE_COLUMNS: (keyof TraceRow)[] = [
  ...(["island", "generation", "evaluations", "best", "mean", "median", "q1", "q3", "worst"] as const),
  ...(["migrants", "migrantGain", "localSearches", "localGain"] as const),
];

export function* traceLines({ traces }: RunView): Generator<string> {
  yield csvLine(TRACE_COLUMNS);
  for (const rows of traces) for (const row of rows) yield csvLine(TRACE_COLUMNS.map((column) => row[column]));
}

/** Yields each island's newest population as CSV. A failed or infeasible score is an empty field. */
export function* populationLines({ checkpoint, status }: RunView): Generator<string> {
  const space = checkGenome(status.genome);
  const { length } = space;
  const names = space.names ?? Array.from({ length }, (_, gene) => `x${gene}`);
  yield csvLine(["island", "generation", "fitness", ...(status.constrained ? ["violation"] : []), ...names]);
  for (const { island, states } of checkpoint?.islands ?? []) {
    const state = states.at(-1);
    if (!state) continue;
    const { genes, merits } = state.population;
    for (const [row, merit] of merits.entries()) {
      const score = merit > scoreFloor(status) ? orient(status.goal, merit) : null;
      const violation = isInfeasible(status, merit) ? shownViolation(merit) : score === null ? null : 0;
      const values = geneValues(space, shownGenes(space, genes.subarray(row * length, (row + 1) * length)));
      const cells = values.map((value) =>
        typeof value === "number" || typeof value === "string" ? value : (JSON.stringify(value) ?? null),
      );
      yield csvLine([island, state.tally.generation, score, ...(status.constrained ? [violation] : []), ...cells]);
    }
  }
}

export function hasPopulations({ checkpoint }: RunView): boolean {
  return checkpoint?.islands.some(({ states }) => states.at(-1)) ?? false;
}

/** Embeds the tables that fit in `room` characters. For the others, the card names the command that writes them. */
export function downloadsCard(view: RunView, room: number): Card {
  const { name } = view.record;
  const tables = [{ flag: "trace", label: "Trace (CSV)", lines: traceLines(view) }];
  if (frontOf(view).length > 0) tables.unshift({ flag: "front", label: "Front (CSV)", lines: frontLines(view) });
  if (hasPopulations(view)) {
    const label = `${view.result ? "Final" : "Latest"} populations (CSV)`;
    tables.push({ flag: "populations", label, lines: populationLines(view) });
  }
  const files: Downloads["files"] = [];
  const left: string[] = [];
  let free = room;
  for (const { flag, label, lines } of tables) {
    const content = packed(lines, free);
    free -= content?.length ?? 0;
    if (content) files.push({ label, name: `${name}-${flag}.csv`, content });
    else left.push(`--${flag} ${flag}.csv`);
  }
  const note = left.length > 0 ? `Too large for this page: atoll report ${name} ${left.join(" ")}` : undefined;
  return { kind: "downloads", title: "Data", note, files };
}

function packed(lines: Iterable<string>, room: number): string | undefined {
  let text = "";
  for (const line of lines) {
    text += line;
    // A table this long will not compress enough, and may be more than a string can hold.
    if (text.length > 20 * room) return undefined;
  }
  const content = gzipSync(text).toString("base64");
  return content.length <= room ? content : undefined;
}
