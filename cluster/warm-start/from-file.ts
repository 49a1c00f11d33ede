import { InputError } from "../../src/errors.js";
import type { Plan } from "../../src/problem/plan.js";
import type { WarmStartBuilder } from "../../src/warm-start/builder.js";
import { decode } from "../data/decode.js";
import { strictJson } from "../data/json.js";
import type { Column, Layout } from "../data/layout.js";
import { isNumeral } from "../data/numeral.js";
import { layOutText } from "../data/table.js";
import { readTableFile } from "../data/workbook.js";
import { assignRoles, type Roles } from "./columns.js";
import { RowReader } from "./table.js";

/** The file is read as one string, and no string is longer. Only its rows travel to the workers. */
const MOST_BYTES = 500 * 2 ** 20;

/** Adds the rows of a table, or of a history in JSON, and gives notes for the user. */
export function addFile(builder: WarmStartBuilder, plan: Plan, file: string): string[] {
  const { text, certain } = decode(readTableFile(file, file, MOST_BYTES), file);
  const start = text.slice(0, 2 ** 16).replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "");
  if (/^\s*\[\s*[{\]]/.test(start)) {
    for (const [i, row] of parseRows(text, file).entries()) builder.add(`${file}[${i}]`, row);
    return [];
  }
  if (/^\s*\{\s*"/.test(start)) throw new InputError(`${file} is a JSON object, but must be a table or a list of rows`);
  const layout = layOutText(text, file);
  const roles = assignRoles(layout, plan);
  let count = 0;
  for (const row of new RowReader(belowUnits(layout, roles, plan), certain).rows(plan, roles))
    builder.add(`${file} row ${++count}`, row);
  return roles.notes;
}

/** Passes over a row of units below the header, which has no number for any gene or score. */
function belowUnits(layout: Layout, { genes, score, criteria }: Roles, { space }: Plan): Layout {
  const { grid, firstRow } = layout;
  const hasNumber = (row: number) => (column?: Column) => column && isNumeral(grid.cell(row, column.index));
  const needed = genes.filter((_, gene) => space.fields?.[gene].type !== "choice" && !space.fields?.[gene].when);
  const isUnits =
    firstRow + 1 < grid.rows &&
    needed.some(hasNumber(firstRow + 1)) &&
    ![...genes, score, ...criteria.values()].some(hasNumber(firstRow));
  return isUnits ? { ...layout, firstRow: firstRow + 1 } : layout;
}

function parseRows(text: string, file: string): unknown[] {
  try {
    return JSON.parse(text);
  } catch {
    // This is slower, but allows comments and trailing commas, and names the line of a mistake.
    return JSON.parse(strictJson(text, file));
  }
}
