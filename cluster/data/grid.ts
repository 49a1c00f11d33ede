const QUOTE = 34;
const NEWLINE = 10;
const SPACE = 32;

/** This stands for the separator of a single column, whose cells end only with their lines. */
export const NO_SEPARATOR = "\n";

/**
 * A grid is text cut into rows and cells, without the blank rows. It keeps only where each cell ends, since a string
 * for each cell would take many times the file's size and most of the time.
 */
export class Grid {
  rows = 0;
  /** This is the line of a quote that is never closed, if there is one. Its cell runs to the end of the text. */
  unclosedQuote: number | undefined;
  /** For each row, this holds the offset just before the row and then the end of each cell. */
  private readonly bounds: Uint32Array;
  /** This holds the index at which each row begins in `bounds`. */
  private readonly firsts: Uint32Array;

  constructor(
    private readonly text: string,
    readonly separator: string,
    maxRows = Number.POSITIVE_INFINITY,
  ) {
    const lines = count(text, "\n") + 1;
    this.firsts = new Uint32Array(lines + 1);
    this.bounds = new Uint32Array(2 * lines + (separator === NO_SEPARATOR ? 0 : count(text, separator)));
    for (let at = 0; at < text.length && this.rows < maxRows; ) at = this.scanRow(at) + 1;
  }

  width(row: number): number {
    return this.firsts[row + 1] - this.firsts[row] - 1;
  }

  /** Gives a cell as written, quotes included. A cell past the end of its row is empty. */
  raw(row: number, column: number): string {
    if (column >= this.width(row)) return "";
    const at = this.firsts[row] + column;
    return this.text.slice(this.start(at), this.bounds[at + 1]).trim();
  }

  cell(row: number, column: number): string {
    const raw = this.raw(row, column);
    return isQuoted(raw) ? raw.slice(1, -1).replaceAll('""', '"').trim() : raw;
  }

  cells(row: number): string[] {
    return Array.from({ length: this.width(row) }, (_, column) => this.cell(row, column));
  }

  /** Gives a whole row as written. */
  source(row: number): string {
    return this.text.slice(this.start(this.firsts[row]), this.bounds[this.firsts[row + 1] - 1]);
  }

  /** Gives the line number that an editor shows for a cell. Each call counts the lines, so use it only for messages. */
  line(row: number, column = 0): number {
    return this.lineAt(this.start(this.firsts[row] + column));
  }

  private start(bound: number): number {
    // The first row's bound is -1, which wraps round.
    return (this.bounds[bound] + 1) >>> 0;
  }

  private lineAt(offset: number): number {
    return count(this.text.slice(0, offset), "\n") + 1;
  }

  /** Records the row that begins at `start`, and returns where it ends. */
  private scanRow(start: number): number {
    const { text, bounds } = this;
    const separator = this.separator.charCodeAt(0);
    let next = this.firsts[this.rows];
    let at = start - 1;
    bounds[next++] = at;
    do {
      at++;
      while (text.charCodeAt(at) === SPACE) at++;
      if (text.charCodeAt(at) === QUOTE) at = this.closingQuote(at);
      for (; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (code === separator || code === NEWLINE) break;
      }
      bounds[next++] = at;
    } while (at < text.length && text.charCodeAt(at) !== NEWLINE);
    this.firsts[this.rows + 1] = next;
    if (!this.isBlank(this.rows)) this.rows++;
    return at;
  }

  private closingQuote(opening: number): number {
    const { text } = this;
    let at = text.indexOf('"', opening + 1);
    while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
    if (at >= 0) {
      let after = at + 1;
      while (text.charCodeAt(after) === SPACE) after++;
      if (after === text.length || text[after] === this.separator || text[after] === "\n") return at;
      // `"Big" Joe` is harmless, but a stray quote must not swallow the rows up to the next quoted cell.
      if (!text.slice(opening, at).includes("\n")) return at;
    }
    this.unclosedQuote = this.lineAt(opening);
    return text.length;
  }

  private isBlank(row: number): boolean {
    // A lone "" is how a single column marks a missing value.
    if (this.separator === NO_SEPARATOR) return this.raw(row, 0) === "";
    for (let column = 0; column < this.width(row); column++) if (this.cell(row, column) !== "") return false;
    return true;
  }
}

export function isQuoted(raw: string): boolean {
  return raw.length > 1 && raw.charCodeAt(0) === QUOTE && raw.charCodeAt(raw.length - 1) === QUOTE;
}

function count(text: string, character: string): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) found++;
  return found;
}
