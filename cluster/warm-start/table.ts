import type { Choice } from "../../src/genome/field.js";
import type { Space } from "../../src/genome/genome.js";
import type { Output } from "../../src/outputs.js";
import type { Plan } from "../../src/problem/plan.js";
import type { WarmStartRow } from "../../src/warm-start/row.js";
import { unguarded } from "../data/csv.js";
import { isQuoted } from "../data/grid.js";
import { badCell, type Column, type Layout } from "../data/layout.js";
import { NumberReader } from "../data/numbers.js";
import { readNumeral } from "../data/numeral.js";
import type { Roles } from "./columns.js";

const ABSENT = /^(?:|-+|[\u2013\u2014?]|na|n\/a|#n\/a|<na>|null|none)$/i;
const FAILURE = /^(?:nan|fail(?:ed|ure)?|error|crash(?:ed)?|timeout|#[a-z/0]+[!?])$/i;
const INFINITE = /^([+\u2212-]?)(?:inf(?:inity)?|\u221e|1e999)$/i;
const TRUTH = /^(?:(true|yes)|false|no)$/i;

/** A reader gives the value of one column in each row of data, counted from 0. */
type Reader<T> = (row: number) => T;

/** Reads the cells of a table of genomes. A cell that could be misread is refused, with its line. */
export class RowReader {
  private readonly numbers: NumberReader;

  constructor(
    private readonly layout: Layout,
    /** The file's code page is known for sure. */
    private readonly certain: boolean,
  ) {
    this.numbers = new NumberReader(layout);
  }

  *rows({ space, objectives }: Plan, roles: Roles): Generator<WarmStartRow<unknown>> {
    const { grid, firstRow } = this.layout;
    const genes = roles.genes.map((column, gene) => column && this.genes(column, space, gene));
    const score = roles.score && this.scores(roles.score);
    const outputs = [
      ...Array.from(roles.criteria, ([name, column]) => [name, this.scores(column)] as const),
      ...Array.from(roles.otherOutputs, ([name, column]) => [name, this.outputs(column)] as const),
      ...(score && objectives.length > 0 ? [[objectives[0].name, score] as const] : []),
    ];
    const failure = roles.failure && this.cells(roles.failure);
    const given = <T>(entries: (readonly [string, T])[]) => entries.filter(([, value]) => value !== undefined);
    for (let row = 0; row < grid.rows - firstRow; row++) {
      const values = genes.map((read) => read?.(row));
      const record = given(outputs.map(([name, read]) => [name, read(row)] as const));
      const cause = failure?.(row) ?? "";
      yield {
        genes: space.fields
          ? Object.fromEntries(given(space.fields.map(({ name }, gene) => [name, values[gene]] as const)))
          : values,
        fitness: score?.(row),
        outputs: record.length > 0 ? (Object.fromEntries(record) as Record<string, Output>) : null,
        failure: ABSENT.test(cause) || /^(?:0|no|false)$/i.test(cause) ? undefined : unguarded(cause),
      };
    }
  }

  private cells({ index }: Column): Reader<string> {
    const { grid, firstRow } = this.layout;
    return (row) => grid.cell(firstRow + row, index);
  }

  /** An absent score is undefined, and a failed one is NaN. */
  private scores(column: Column): Reader<number | undefined> {
    const cells = this.cells(column);
    const values = this.numbers.read(column, (cell) => {
      const infinite = INFINITE.exec(cell);
      if (infinite)
        return infinite[1] === "" || infinite[1] === "+" ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
      return ABSENT.test(cell) || FAILURE.test(cell) ? Number.NaN : undefined;
    });
    return (row) => (Number.isNaN(values[row]) && ABSENT.test(cells(row)) ? undefined : values[row]);
  }

  private genes(column: Column, { fields, type }: Space, gene: number): Reader<Choice | undefined> {
    const field = fields?.[gene];
    if (field?.type === "choice") return this.choices(column, field.values, field.when !== undefined);
    const values = this.numbers.read(column, (cell) => {
      if (field?.when && (ABSENT.test(cell) || /^nan$/i.test(cell))) return Number.NaN;
      const truth = type === "binary" && TRUTH.exec(cell);
      return truth ? +(truth[1] !== undefined) : undefined;
    });
    return (row) => (Number.isNaN(values[row]) ? undefined : values[row]);
  }

  /** A cell that is none of the values stays text, and its row is left out as one beyond the bounds would be. */
  private choices(column: Column, values: readonly Choice[], optional: boolean): Reader<Choice | undefined> {
    const { layout, certain } = this;
    const seen = new Map<string, Choice | undefined>();
    const read = (row: number, quoted: boolean): Choice | undefined => {
      const cell = layout.grid.cell(row, column.index);
      const value = choiceFor(unguarded(cell), quoted, values);
      if (value !== undefined || (optional && ABSENT.test(cell))) return value;
      if (cell === "") throw badCell(layout, row, column, "is not a value, as the cell is empty");
      if (certain || !/[\u0080-\uffff]/.test(cell)) return cell;
      throw badCell(layout, row, column, "is in a code page that cannot be told for sure: save the file as UTF-8");
    };
    return (row) => {
      const raw = layout.grid.raw(layout.firstRow + row, column.index);
      if (!seen.has(raw)) seen.set(raw, read(layout.firstRow + row, isQuoted(raw)));
      return seen.get(raw);
    };
  }

  /** Reads an output that decides nothing. Quotes mark text, unless the file has them around its numbers too. */
  private outputs(column: Column): Reader<Output | undefined> {
    const { grid, firstRow } = this.layout;
    const allQuoted = grid.cells(firstRow).every((cell, i) => cell === "" || isQuoted(grid.raw(firstRow, i)));
    const mark = this.numbers.markInFile();
    return (row) => {
      const cell = grid.cell(firstRow + row, column.index);
      if (!allQuoted && isQuoted(grid.raw(firstRow + row, column.index)) && !/^-?\d+,\d+$/.test(cell))
        return unguarded(cell);
      if (cell === "" || cell === "NA") return undefined;
      if (/^(?:true|false)$/i.test(cell)) return cell.toLowerCase() === "true";
      const number = /^-?Infinity$/.test(cell) ? Number(cell) : readNumeral(cell, mark);
      return Number.isNaN(number) ? unguarded(cell) : number;
    };
  }
}

const folded = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/\.$/, "");

/** Finds the value that a cell spells. Only its quotes tell the text "1" from the number, where both are values. */
function choiceFor(cell: string, quoted: boolean, values: readonly Choice[]): Choice | undefined {
  const only = (matches: (value: Choice) => boolean): Choice | undefined => {
    const found = values.filter(matches);
    return found.length === 1 ? found[0] : undefined;
  };
  const text = (): Choice | undefined =>
    values.find((value) => value === cell) ?? only((value) => typeof value === "string" && value.trim() === cell);
  const truth = TRUTH.exec(cell);
  const tries = [
    () => (quoted ? text() : undefined),
    () =>
      only(
        (value) => typeof value !== "string" && JSON.stringify(value) === (truth ? cell.toLowerCase() : cell || "null"),
      ),
    text,
    () => only((value) => value === readNumeral(cell, ".") || value === readNumeral(cell, ",")),
    () => only((value) => typeof value === "string" && folded(value) === folded(cell)),
    () => only((value) => (truth ? value === (truth[1] !== undefined) : value === null && ABSENT.test(cell))),
  ];
  for (const attempt of tries) {
    const value = attempt();
    if (value !== undefined) return value;
  }
  return undefined;
}
