/** A table is a data file with a header row. */
export interface Table {
  /** The header has these names. */
  readonly columns: readonly string[];
  numbers(column: string): number[];
  strings(column: string): string[];
}

/** A problem function reads its data and parameters from this. Default paths are relative to the problem file. */
export interface Input {
  /** Reads a CSV or TSV file; `--data name=FILE` replaces `path`. */
  table(name: string, path?: string): Table;
  /** Reads a file as decoded text; `--data name=FILE` replaces `path`. */
  text(name: string, path?: string): string;
  /** Gives a value that `--param name=VALUE` replaces. It is read as the type of `fallback`. */
  param(name: string, fallback: number): number;
  param(name: string, fallback: boolean): boolean;
  param(name: string, fallback: string): string;
  param<T>(name: string, fallback: T): T;
}
