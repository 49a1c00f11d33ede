import { show } from "../../src/errors.js";
import { badCell, type Column, type Layout } from "./layout.js";
import { type DecimalMark, isNumeral, markOf, readNumeral } from "./numeral.js";

const SUMMARY = /^(?:(?:grand )?totals?|totale?|sum(?:me)?|gesamt|mean|average):?$/i;

/** Reads a table's columns as numbers, each with the decimal mark that it, or else the rest of the file, proves. */
export class NumberReader {
  private marksInFile: ReadonlySet<DecimalMark> | undefined;

  constructor(private readonly layout: Layout) {}

  /** `special` gives the value of a cell that is no ordinary number, or undefined to have it refused. */
  read(column: Column, special?: (cell: string) => number | undefined): number[] {
    const { grid, firstRow } = this.layout;
    const mark = this.decimalMark(column);
    const values = new Array<number>(grid.rows - firstRow);
    for (let row = firstRow; row < grid.rows; row++) {
      const cell = grid.cell(row, column.index);
      let value = readNumeral(cell, mark);
      if (!Number.isFinite(value) || (value === 0 && /^[^e]*[1-9]/i.test(cell))) {
        const other = special?.(cell);
        if (other === undefined) throw badCell(this.layout, row, column, this.fault(cell, value, column));
        value = other;
      }
      values[row - firstRow] = value;
    }
    this.refuseSummaryRow(column, values);
    return values;
  }

  /** Gives the decimal mark that the columns of numbers prove, and a point if they prove none or both. */
  markInFile(): DecimalMark {
    const marks = this.provenMarks();
    return marks.size === 1 ? [...marks][0] : ".";
  }

  private provenMarks(): ReadonlySet<DecimalMark> {
    this.marksInFile ??= new Set(this.layout.columns.flatMap((other) => this.markAsEvidence(other) ?? []));
    return this.marksInFile;
  }

  private fault(cell: string, value: number, column: Column): string {
    if (cell === "") return "is not a number, as the cell is empty";
    if (!Number.isNaN(value)) return `is too ${value === 0 ? "small" : "large"} for a number`;
    if (!isNumeral(cell)) return "is not a number";
    const { grid } = this.layout;
    const row = this.firstRowWith(column, [".", ","]) ?? this.layout.firstRow;
    return `has another decimal mark than ${show(grid.cell(row, column.index))} on line ${grid.line(row)}`;
  }

  private decimalMark(column: Column): DecimalMark {
    const own = this.provenMark(column);
    if (own) return own;
    const row = this.firstRowWith(column, ["either"]);
    if (row === undefined) return ".";

    const { grid } = this.layout;
    const cell = grid.cell(row, column.index);
    const marks = new Set(this.provenMarks());
    // Where commas separate cells, a bare 1.234 has a decimal point.
    if (grid.separator === "," && !this.holdsComma(column)) marks.add(".");
    if (marks.size === 1) return [...marks][0];
    const readings = `${readNumeral(cell, ".")} or ${readNumeral(cell, ",")}`;
    const advice = "write the column without thousands separators, or give one value a fourth decimal";
    throw badCell(this.layout, row, column, `could be ${readings}, and the file does not settle which: ${advice}`);
  }

  private provenMark(column: Column): DecimalMark | undefined {
    const row = this.firstRowWith(column, [".", ","]);
    return row === undefined ? undefined : (markOf(this.layout.grid.cell(row, column.index)) as DecimalMark);
  }

  /**
   * Gives a column's decimal mark as evidence for other columns, if it holds only numbers. A "1.2" among labels proves
   * nothing.
   */
  private markAsEvidence(column: Column): DecimalMark | undefined {
    const mark = this.provenMark(column);
    if (!mark) return undefined;
    const unreadable = (cell: string): boolean => cell !== "" && Number.isNaN(readNumeral(cell, mark));
    return this.findRow(column, unreadable) === undefined ? mark : undefined;
  }

  private holdsComma(column: Column): boolean {
    return this.findRow(column, (cell) => cell.includes(",")) !== undefined;
  }

  private firstRowWith(column: Column, marks: readonly ReturnType<typeof markOf>[]): number | undefined {
    return this.findRow(column, (cell) => marks.includes(markOf(cell)));
  }

  private findRow(column: Column, matches: (cell: string) => boolean): number | undefined {
    const { grid, firstRow } = this.layout;
    for (let row = firstRow; row < grid.rows; row++) if (matches(grid.cell(row, column.index))) return row;
    return undefined;
  }

  /** Refuses a last row that sums up the others, as spreadsheets often have. It would pass for one more observation. */
  private refuseSummaryRow(column: Column, values: readonly number[]): void {
    const { grid, columns } = this.layout;
    const [row, others] = [grid.rows - 1, values.length - 1];
    if (others < 2) return;
    const [label, labelAbove] = [row, row - 1].map((at) => grid.cell(at, columns[0].index));
    const labelled = SUMMARY.test(label);
    if (!labelled && (label !== "" || labelAbove === "")) return;
    const last = values[others];
    const sum = values.reduce((total, value) => total + value, 0) - last;
    const isNear = (value: number): boolean => Math.abs(last - value) <= 0.01 * Math.abs(value);
    // Among names, "Total" may be a company, so there the figure must add up too.
    if (labelled ? /^\d/.test(labelAbove) || isNear(sum) || isNear(sum / others) : sum !== 0 && isNear(sum)) {
      throw badCell(this.layout, row, column, "is in a row that sums up the others: delete that row");
    }
  }
}
