import { badValue, InputError, oneOf, show } from "../../src/errors.js";
import type { Input, Table } from "../../src/problem/input.js";
import { closestName } from "../../src/validation/spelling.js";
import { decodeText } from "../data/decode.js";
import { parseTable } from "../data/table.js";
import type { DataFile } from "./bundle-format.js";

/** Finds the data of that name, for which the problem's default path is `path`. A workbook that is read `asTable` comes as CSV. */
export type DataSource = (name: string, path: string | undefined, asTable: boolean) => DataFile;

export function notShipped(name: string): InputError {
  return new InputError(
    `the data ${show(name)} was not read when the run started: read it in the problem function itself`,
  );
}

/** A problem function reads its data and params through this object, which remembers what was asked for. */
export class ProblemInput {
  readonly files = new Map<string, DataFile>();
  private readonly paths = new Map<string, string | undefined>();
  private readonly tables = new Map<string, Table>();
  private readonly paramNames = new Set<string>();
  /** The functions of `input` are bound, so that a problem can destructure it. */
  readonly input: Input = {
    table: (name, path) => this.table(this.file(name, path, true)),
    text: (name, path) => {
      const { bytes, shownAs } = this.file(name, path, false);
      return decodeText(bytes, shownAs);
    },
    param: <T>(name: string, fallback: T): T => this.param(name, fallback) as T,
  };

  constructor(
    private source: DataSource,
    private readonly params: Readonly<Record<string, unknown>>,
  ) {}

  /**
   * No new file may be read after this, as it would not travel. A name that the problem never asked for is refused,
   * since that slip would leave the default in use, in silence.
   */
  close(dataNames: string[]): void {
    this.source = (name) => {
      throw notShipped(name);
    };
    refuseUnasked("--data", dataNames, [...this.files.keys()]);
    refuseUnasked("--param", Object.keys(this.params), [...this.paramNames]);
  }

  private file(name: string, path: string | undefined, asTable: boolean): DataFile {
    if (typeof name !== "string" || name === "") throw badValue("the name of a data file", name, "a string");
    if (path !== undefined && typeof path !== "string")
      throw badValue(`the path of the data ${show(name)}`, path, "a string");
    if (path !== undefined && this.paths.has(name) && this.paths.get(name) !== path) {
      throw new InputError(`the data ${show(name)} is asked for with two paths, but each file must have its own name`);
    }
    const file = this.files.get(name) ?? this.source(name, path, asTable);
    if (!this.files.has(name)) this.paths.set(name, path);
    this.files.set(name, file);
    return file;
  }

  private table({ name, bytes, shownAs }: DataFile): Table {
    const table = this.tables.get(name) ?? parseTable(bytes, shownAs);
    this.tables.set(name, table);
    return table;
  }

  private param(name: string, fallback: unknown): unknown {
    this.paramNames.add(name);
    if (!Object.hasOwn(this.params, name)) return fallback;
    const given = this.params[name];
    const value = typeof given === "string" && typeof fallback !== "string" ? parseParam(given) : given;
    if (fallback === undefined || fallback === null || kindOf(value) === kindOf(fallback)) return value;
    throw badValue(`--param ${name}`, given, `${kindOf(fallback)}, like its default ${show(fallback)}`);
  }
}

function parseParam(text: string): unknown {
  if (/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function kindOf(value: unknown): string {
  if (typeof value === "boolean") return "true or false";
  if (Array.isArray(value)) return "a JSON list";
  return typeof value === "object" && value !== null ? "a JSON object" : `a ${typeof value}`;
}

function refuseUnasked(flag: string, given: string[], asked: string[]): void {
  const stray = given.find((name) => !asked.includes(name));
  if (stray === undefined) return;
  const meant = closestName(stray, asked);
  const advice = meant ? `did you mean ${show(meant)}?` : `it asks for ${asked.length > 0 ? oneOf(asked) : "none"}`;
  throw new InputError(`${flag} names ${show(stray)}, but the problem never asks for that; ${advice}`);
}
