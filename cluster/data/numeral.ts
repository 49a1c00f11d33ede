export type DecimalMark = "." | ",";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const FULL_WIDTH = /[\uff0b-\uff0e\uff10-\uff19]/g;
/** Accounts show a negative number in brackets, and some programs with the sign behind it. */
const ACCOUNTANTS_MINUS = /^\(([^()]+)\)$|^(.+)-$/;
/** These match a number whose thousands are set off by one kind of mark, before a decimal point or a decimal comma. */
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d+)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d+)?$/,
};

/** Reads `cell` with this decimal mark, or gives NaN. This is stricter than `Number`, which takes "" and "0x1F". */
export function readNumeral(cell: string, mark: DecimalMark): number {
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  let text = cell
    .replaceAll("\u2212", "-")
    .replace(FULL_WIDTH, (character) => character.normalize("NFKC"))
    .replace(ACCOUNTANTS_MINUS, "-$1$2");
  const group = GROUPED[mark].exec(text)?.[1];
  if (group) text = text.replaceAll(group, "");
  if (mark === ",") text = text.includes(".") ? "" : text.replace(",", ".");
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

export function isNumeral(cell: string): boolean {
  return !Number.isNaN(readNumeral(cell, ".")) || !Number.isNaN(readNumeral(cell, ","));
}

/** Gives the decimal mark that a cell proves: "either" for the likes of 1.234, and undefined if it has none. */
export function markOf(cell: string): DecimalMark | "either" | undefined {
  if (!cell.includes(".") && !cell.includes(",")) return undefined;
  const [point, comma] = [!Number.isNaN(readNumeral(cell, ".")), !Number.isNaN(readNumeral(cell, ","))];
  if (point) return comma ? "either" : ".";
  return comma ? "," : undefined;
}
