// This file reads a hosts file that is a table, whose header says what each column holds.
import { InputError, show } from "../../src/errors.js";
import { closestName } from "../../src/validation/spelling.js";
import { Grid } from "../data/grid.js";

/** Each role has the names of its column. Of two that a table has, the earlier counts. */
const COLUMNS = {
  host: ["host", "hosts", "hostname", "address", "ip", "ipaddress", "machine", "node", "server", "name"],
  workers: ["workers", "slots", "cores", "cpus", "cpu", "threads"],
  user: ["user", "username", "login"],
  port: ["port"],
  labels: ["labels", "label"],
  gpus: ["gpus"],
};
type Role = keyof typeof COLUMNS;

/** A row has the cell of each role that the table has a column for. Other columns are the user's own. */
export type HostRow = Partial<Record<Role, string>> & { line: number; surplus: string[] };

const keyOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, "");
/** A spreadsheet's errors begin as comments do, but stand where a value is missing. */
const CELL_ERROR = /^\s*#(?:N\/A|NAME\?|(?:DIV\/0|VALUE|REF|NUM|NULL|SPILL|CALC)!)\s*(?:$|[\t;,|])/;
const isComment = (line: string): boolean => /^\s*(#|\/\/)/.test(line) && !CELL_ERROR.test(line);

/** Gives the rows below the header, or undefined if the text has none. `tidy` cleans one cell. */
export function hostRows(text: string, file: string, tidy: (cell: string) => string): HostRow[] | undefined {
  const lines = text.split("\n").map((line) => (isComment(line) ? "" : line));
  const declared = /^"?sep=([^"])"?[,;\t ]*$/i.exec(lines[0])?.[1];
  for (const [at, line] of lines.entries()) {
    const separator = declared ?? /[\t;,|]/.exec(line)?.[0];
    const names = cellsOf(line, separator, tidy)[0]?.cells ?? [];
    const roles = rolesOf(names);
    if (!roles) continue;
    const stray = lines.slice(0, at).findIndex((above) => /(?:^|[\s,;])(?:\w+=)?\d{1,3}[\s,;]*$/.test(above));
    if (stray >= 0) throw new InputError(`${file} line ${at + 1} is a header, which must come before the hosts`);
    const meant = roles.workers === undefined && names.find((name) => closestName(name, ["workers"]));
    if (meant) throw new InputError(`${file} line ${at + 1} has the column ${show(meant)}; did you mean workers?`);
    // Where spaces separate the cells, a last column of notes may hold several words.
    const endsInNotes = !separator && !Object.values(roles).includes(names.length - 1);
    const isUnits = (cells: string[]): boolean => !cells[roles.host as number] && !/\d/.test(cells.join());
    return cellsOf(lines.slice(at + 1).join("\n"), separator, (cell) => (CELL_ERROR.test(cell) ? cell : tidy(cell)))
      .filter(({ line, cells }) => line > 1 || !isUnits(cells))
      .filter(({ cells }) => cells.some(Boolean) && cells.join() !== names.join())
      .map(({ line, cells }) => ({
        ...Object.fromEntries(Object.entries(roles).map(([role, column]) => [role, cells[column] ?? ""])),
        line: at + 1 + line,
        surplus: endsInNotes ? [] : cells.slice(names.length).filter(Boolean),
      }));
  }
  return undefined;
}

function rolesOf(names: string[]): Partial<Record<Role, number>> | undefined {
  const keys = names.map((name) => (/\d/.test(name) ? "" : keyOf(name)));
  const found = Object.entries(COLUMNS).flatMap(([role, known]) => {
    const name = known.find((candidate) => keys.includes(candidate));
    return name ? [[role, keys.indexOf(name)] as const] : [];
  });
  const roles: Partial<Record<Role, number>> = Object.fromEntries(found);
  if (roles.host === undefined) return undefined;
  // A machine may well be called "server", so such a name needs a second known column beside it.
  const isPlain = keys[roles.host].startsWith("host") && !names.some((name) => /^\d+$|[=:]/.test(name));
  return isPlain || found.length > 1 ? roles : undefined;
}

function cellsOf(text: string, separator: string | undefined, tidy: (cell: string) => string) {
  if (!separator) return text.split("\n").map((line, i) => ({ line: i + 1, cells: tidy(line).split(/\s+/) }));
  const grid = new Grid(text, separator);
  return Array.from({ length: grid.rows }, (_, row) => ({ line: grid.line(row), cells: grid.cells(row).map(tidy) }));
}
