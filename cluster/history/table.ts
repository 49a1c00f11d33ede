import { RunError } from "../../src/errors.js";
import { checkGenome, type Genes } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import { csvLine, type Field } from "../data/csv.js";
import { geneColumns, LEADING_COLUMNS, outputColumns, TRAILING_COLUMNS } from "./columns.js";
import type { History } from "./read.js";

const MOST_OUTPUT_COLUMNS = 2000;

/** Lays a history's rows out with a column for each gene and each output. */
export class HistoryTable {
  readonly geneColumns: string[];
  readonly outputColumns: string[];
  private readonly fields: string[] | undefined;
  private readonly outputs: string[];

  constructor(
    private readonly history: { outline: Outline; survey: Pick<History["survey"], "outputNames" | "ascii"> },
  ) {
    const { genome, objectives, subjectTo } = history.outline;
    const space = checkGenome(genome);
    const stated = Object.keys({ ...objectives, ...subjectTo });
    // The other outputs are sorted, since the order in which they were first seen depends on the workers.
    this.outputs = [...new Set([...stated, ...[...history.survey.outputNames].sort()])];
    if (this.outputs.length > MOST_OUTPUT_COLUMNS) {
      throw new RunError(
        `the outputs have ${this.outputs.length} names, but a table takes ${MOST_OUTPUT_COLUMNS}: ask for --json`,
      );
    }
    this.fields = space.fields && space.names;
    this.geneColumns = geneColumns(space);
    this.outputColumns = outputColumns(this.outputs, this.geneColumns);
  }

  genesOf({ genes }: { genes: Genes }): Field[] {
    if (Array.isArray(genes)) return genes;
    return (this.fields ?? []).map((name) => {
      const value = Object.hasOwn(genes, name) ? genes[name] : undefined;
      return typeof value === "object" && value !== null ? JSON.stringify(value) : value;
    });
  }

  outputsOf({ outputs }: Pick<HistoryRow, "outputs">): Field[] {
    return this.outputs.map((name) => (outputs && Object.hasOwn(outputs, name) ? outputs[name] : null));
  }

  csvHeader(): string {
    const { survey, outline } = this.history;
    const header = csvLine([...LEADING_COLUMNS, ...this.geneColumns, ...this.outputColumns, ...TRAILING_COLUMNS]);
    // Excel reads UTF-8 only after a byte order mark, which ASCII does not need and some programs stumble over.
    const ascii = survey.ascii && !/[\u0080-\uffff]/.test(header + JSON.stringify(outline.genome));
    return ascii ? header : `\ufeff${header}`;
  }

  csvRow(row: HistoryRow): string {
    const { id, island, generation, fitness, feasible, failure, node, worker, seconds, endedAt } = row;
    const origin = [node, worker, seconds, new Date(endedAt).toISOString()];
    return csvLine([
      id,
      island,
      generation,
      fitness,
      feasible,
      ...this.genesOf(row),
      ...this.outputsOf(row),
      failure,
      ...origin,
    ]);
  }
}
