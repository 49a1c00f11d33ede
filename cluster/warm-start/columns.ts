import { InputError, oneOf, show } from "../../src/errors.js";
import { geneNames, type Space } from "../../src/genome/genome.js";
import type { Plan } from "../../src/problem/plan.js";
import { unguarded } from "../data/csv.js";
import { kindOf } from "../data/header.js";
import { type Column, keyOf, type Layout } from "../data/layout.js";
import { noSuchColumn } from "../data/lookup.js";
import { geneColumns, OUTPUT_PREFIX, OWN_COLUMNS } from "../history/columns.js";

const SCORE_NAMES = ["fitness", "score", "objective", "value"];
/** Columns with such names hold neither a gene nor a score, unless the problem says so. */
const LABEL = /^(?:|x|#|unnamed:\d+|index|n[or]?\.?|number|row|run|trial|case)$/;

/** These say which columns of a table hold what. */
export interface Roles {
  genes: (Column | undefined)[];
  score: Column | undefined;
  /** These are the outputs that the problem's objectives and limits name, and in a history's table all the others. */
  criteria: Map<string, Column>;
  otherOutputs: Map<string, Column>;
  failure: Column | undefined;
  /** These sentences tell the user of a match that was not by name. */
  notes: string[];
}

/** Each of these makes more names alike than the one before: by case and spaces, by punctuation, and by a unit. */
const KEYS: ((name: string) => string)[] = [
  (name) => name.trim(),
  keyOf,
  (name) => keyOf(name).replace(/[._'-]/g, ""),
  (name) => keyOf(name).replace(/(?<=.)[([][^([]*[)\]]$/, ""),
];

/** Gives each column to one role at most. */
class FreeColumns {
  readonly free: Set<Column>;

  constructor(private readonly layout: Layout) {
    this.free = new Set(layout.columns);
  }

  /** Takes a column for each list of spellings that has one. A closer match comes first, whichever list it is for. */
  take(wanted: readonly (readonly string[])[], keys = KEYS): (Column | undefined)[] {
    const found: (Column | undefined)[] = wanted.map(() => undefined);
    for (const key of keys) {
      const byKey = new Map<string, Column[]>();
      for (const column of this.free) {
        const name = key(unguarded(column.name));
        byKey.set(name, [...(byKey.get(name) ?? []), column]);
      }
      for (const [i, spellings] of wanted.entries()) {
        for (const name of found[i] ? [] : spellings) {
          const matches = byKey.get(key(name))?.filter((column) => this.free.has(column)) ?? [];
          if (matches.length > 1) {
            const names = oneOf(matches.map((column) => column.name));
            throw new InputError(`${this.layout.file} has more than one column for ${show(name)}: rename ${names}`);
          }
          if (matches.length === 0) continue;
          this.free.delete(matches[0]);
          found[i] = matches[0];
          break;
        }
      }
    }
    return found;
  }

  /** Gives the free columns that may hold genes or scores. */
  numeric(): Column[] {
    const { grid, firstRow } = this.layout;
    const rows = Array.from({ length: Math.min(100, grid.rows - firstRow) }, (_, i) => firstRow + i);
    const counts = ({ index }: Column): boolean =>
      rows.every((row) => Number(grid.cell(row, index)) === Number(grid.cell(firstRow, index)) + row - firstRow);
    const isLabel = (column: Column): boolean =>
      OWN_COLUMNS.includes(keyOf(column.name)) ||
      (LABEL.test(keyOf(column.name)) && (column.name.length !== 1 || counts(column)));
    return [...this.free].filter(
      (column) => !isLabel(column) && rows.some((row) => kindOf(grid.cell(row, column.index)) === "number"),
    );
  }
}

export function assignRoles(layout: Layout, { space, objectives, limits }: Plan): Roles {
  const { file } = layout;
  const columns = new FreeColumns(layout);
  const stated = [...new Set([...objectives, ...limits].map(({ name }) => name))];
  const present = new Set(layout.columns.map(({ name }) => name));
  const theirs = new Set([...geneNames(space), ...stated]);
  // In a history's table, a column such as `seconds` is ours, and never a gene or an output of that name.
  const isHistory = OWN_COLUMNS.filter((name) => present.has(name) && !theirs.has(name)).length >= 4;
  const own = isHistory
    ? columns.take(
        OWN_COLUMNS.map((name) => [name]),
        KEYS.slice(0, 1),
      )
    : [];
  const spellings = geneSpellings(space, layout);
  const found = columns.take([...spellings, ...stated.map((name) => [`${OUTPUT_PREFIX}${name}`, name])]);
  let genes = found.slice(0, space.length);
  const criteria = new Map(
    stated.flatMap((name, i) => (found[space.length + i] ? [[name, found[space.length + i] as Column]] : [])),
  );
  const ownOr = (name: string, names: string[]): Column | undefined =>
    isHistory ? own[OWN_COLUMNS.indexOf(name)] : columns.take([names])[0];
  const failure = ownOr("failure", ["failure"]);
  const [objective] = stated;
  let score = criteria.has(objective) ? undefined : ownOr("fitness", SCORE_NAMES);
  const notes: string[] = [];

  if (!space.names && genes.every((column) => !column) && columns.numeric().length === space.length) {
    genes = columns.take(columns.numeric().map(({ name }) => [unguarded(name)]));
    notes.push(
      `The genes have no names, so they are the columns ${show(genes.map((column) => column?.name))} of ${file}, in that order.`,
    );
  }
  const lacking = genes.findIndex((column, gene) => !column && !space.fields?.[gene].when);
  if (lacking >= 0) throw noSuchColumn(layout, spellings[lacking].at(-1) as string, columns.free);
  const extra = space.names ? undefined : [...columns.free].find(({ name }) => /^x\d+$/i.test(name));
  if (extra)
    throw new InputError(`${file} has the column ${show(extra.name)}, but the genome has only ${space.length} genes`);

  const outputs = isHistory && objective !== undefined ? [...columns.free].filter(({ name }) => name !== "") : [];
  // A history's fitness is another objective's, if it has outputs and this one is not among them.
  if (outputs.length + criteria.size > 0 && isHistory) score = undefined;
  if (score && objective !== undefined)
    notes.push(`The column ${show(score.name)} of ${file} is taken for ${show(objective)}.`);
  const missing = stated.find((name) => !criteria.has(name) && !(score && name === objective));
  const unexplained = !score && criteria.size === 0 ? columns.numeric().at(-1) : undefined;
  if (!isHistory && missing !== undefined && (score || criteria.size > 0 || unexplained))
    throw noSuchColumn(layout, missing, columns.free);
  if (!isHistory && unexplained) {
    const advice = `if ${show(unexplained.name)} holds them, name it so, and if the rows have no scores, delete it`;
    throw new InputError(`${file} has no column of scores named "fitness" or "score": ${advice}`);
  }
  if (isHistory && missing !== undefined)
    notes.push(`${file} has no output ${show(missing)}, so its rows must be scored again.`);
  // The user must know of a column that may have been a gene. In a history's table the genes come before the outputs.
  const firstCriterion = Math.min(...Array.from(criteria.values(), ({ index }) => index));
  const unused = (isHistory ? [...columns.free] : columns.numeric()).filter(
    ({ name, index }) => name !== "" && !(isHistory && index > firstCriterion),
  );
  if (unused.length > 0) {
    const names = show(unused.map(({ name }) => name));
    notes.push(
      `The columns ${names} of ${file} are no genes, objectives or limits of this problem, and decide nothing.`,
    );
  }
  const nameOf = ({ name }: Column): string =>
    name.startsWith(OUTPUT_PREFIX) ? name.slice(OUTPUT_PREFIX.length) : unguarded(name);
  return {
    genes,
    score,
    criteria,
    otherOutputs: new Map(outputs.map((column) => [nameOf(column), column])),
    failure,
    notes,
  };
}

/** Genes with no names are x0, x1 and so on, or x1, x2 and so on in a table that has no x0. */
function geneSpellings(space: Space, { columns }: Layout): string[][] {
  const names = geneNames(space);
  if (space.names) return geneColumns(space).map((column, gene) => [column, names[gene]]);
  const fromZero = columns.some(({ name }) => KEYS[2](name) === "x0");
  return names.map((name, gene) => [fromZero ? name : `x${gene + 1}`]);
}
