export type Field = string | number | boolean | null | undefined;

/** A spreadsheet would run such text as a formula, quoted or not, so it gets an apostrophe. So does text that seems to have one. */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/;
/** Text is quoted where it holds a separator, and where it would pass for a number, a truth value or no value. */
const NEEDS_QUOTES = /[",;\t\r\n]|^[\s\d.]|\s$|^(?:|true|false|na|nan|null|inf(?:inity)?)$/i;

/** R and pandas cut text at a zero byte, and other control characters would steer a terminal. */
const CONTROL = /[^\P{Cc}\t\r\n]/gu;
const spellOut = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export function csvLine(fields: readonly Field[]): string {
  return `${fields.map(spell).join(",")}\n`;
}

function spell(field: Field): string {
  // R takes only capitals for a truth value.
  if (typeof field === "boolean") return field ? "TRUE" : "FALSE";
  if (typeof field !== "string") return String(field ?? "");
  const text = (FORMULA.test(field) ? `'${field}` : field).replace(CONTROL, spellOut);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Gives a cell's text without the apostrophe that `csvLine` put before it. */
export function unguarded(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
