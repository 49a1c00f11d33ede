// This file writes a gene's value for a program: exactly, or in the columns of a fixed-width deck.
import type { Choice } from "../../src/genome/field.js";

/** A format with a width always fills that many columns, and never more. */
export interface Format {
  /** "fit" gives as many digits as the width holds. */
  kind: "fixed" | "exponent" | "general" | "integer" | "text" | "fit";
  width?: number;
  digits?: number;
  /** This letter begins the exponent. */
  letter: string;
  /** The flags are those of printf: "-" for the left, "+" for a sign, and "0" for zeros in front. */
  flags: string;
}

export const FORMAT_EXAMPLES = "10 for ten columns, or such as 10.4f, .6e, 5d, -8s, F10.4, E12.5, D22.15 or I5";

const PRINTF = /^%?([-<>+0]*)([1-9]\d{0,2})?(?:\.(\d\d?))?(?:l?([fFeEgGdis]))?$/;
const FORTRAN = /^(F|ES?|D|G|I|A)([1-9]\d{0,2})(?:\.(\d\d?))?$/i;
const KINDS: Record<string, Format["kind"]> = {
  f: "fixed",
  e: "exponent",
  g: "general",
  d: "integer",
  i: "integer",
  s: "text",
  a: "text",
};
const DEFAULT_DIGITS = 6;
const EXACT_DIGITS = 17;

/** Reads a format as C and Python, or as Fortran, would write it. It gives undefined for anything else. */
export function parseFormat(text: string): Format | undefined {
  const fortran = FORTRAN.exec(text);
  const [, first, width, digits, type] = fortran ?? PRINTF.exec(text) ?? [];
  if (!width && !type) return undefined;
  const sizes = { width: width ? Number(width) : undefined, digits: digits ? Number(digits) : undefined };
  if (!fortran) {
    // Without a type, ".4" means digits to Python and nothing to C.
    if (!type && digits) return undefined;
    const kind = type ? KINDS[type.toLowerCase()] : "fit";
    if (digits && (kind === "integer" || kind === "text")) return undefined;
    return { kind, ...sizes, letter: /[EG]/.test(type) ? "E" : "e", flags: first.replace("<", "-") };
  }
  const letter = first[0].toUpperCase();
  const kind = letter === "D" ? "exponent" : KINDS[letter.toLowerCase()];
  if ((kind === "integer" || kind === "text") === Boolean(digits)) return undefined;
  // A field that has no point is read by Fortran as if its last digits were decimals, so "." asks for one always.
  return { kind, ...sizes, letter: letter === "D" ? "D" : "E", flags: kind === "text" ? "-" : "." };
}

export function exactText(value: Choice): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Gives undefined if the value does not fit the format. `real` says that the gene also takes values that are not whole. */
export function formatValue(value: Choice, format: Format, real: boolean): string | undefined {
  const { kind, width = 0, flags } = format;
  const numeric = typeof value === "number" && kind !== "text";
  if (!numeric && kind !== "text" && kind !== "fit") return undefined;
  const text = numeric ? numberText(value, format, real) : exactText(value);
  // Columns are bytes to the programs that count them.
  const room = text === undefined ? -1 : (width || Buffer.byteLength(text)) - Buffer.byteLength(text);
  if (text === undefined || room < 0) return undefined;
  if (flags.includes("-")) return text + " ".repeat(room);
  if (numeric && flags.includes("0")) return text.replace(/^[+-]?/, (sign) => sign + "0".repeat(room));
  return " ".repeat(room) + text;
}

function numberText(value: number, format: Format, real: boolean): string | undefined {
  const { kind, width = 0, digits = DEFAULT_DIGITS, letter, flags } = format;
  const sign = value < 0 ? "-" : flags.includes("+") ? "+" : "";
  const size = Math.abs(value);
  let text: string | undefined;
  if (kind === "integer") text = Number.isSafeInteger(size) ? String(size) : undefined;
  else if (kind === "fixed") text = fixed(size, digits);
  else if (kind === "exponent") text = exponential(size, digits);
  else if (kind === "general") text = general(size, Math.max(1, digits));
  else text = !real && Number.isSafeInteger(size) ? String(size) : closestWithin(size, width - sign.length);
  if (text && kind !== "integer" && flags.includes(".")) text = withPoint(text);
  return text && sign + text.replace("e", letter);
}

/** From 1e21 on, `toFixed` would write an exponent. */
function fixed(size: number, digits: number): string {
  return size < 1e21 ? size.toFixed(digits) : `${BigInt(size)}${digits > 0 ? "." : ""}${"0".repeat(digits)}`;
}

/** C and Fortran write at least two digits of an exponent. */
function exponential(size: number, digits: number): string {
  return size.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
}

function general(size: number, digits: number): string {
  const power = Number(size.toExponential(digits - 1).split("e")[1]);
  const text = power < -4 || power >= digits ? exponential(size, digits - 1) : fixed(size, digits - 1 - power);
  return text.includes(".") ? text.replace(/\.?0*(?=e|$)/, "") : text;
}

function withPoint(text: string): string {
  return text.includes(".") ? text : text.replace(/(?=e|$)/, ".");
}

/** Gives the text of at most `width` characters, with a point, that is nearest to the number. Of equals it is the plainest. */
function closestWithin(size: number, width: number): string | undefined {
  const counts = Array.from({ length: EXACT_DIGITS + 1 }, (_, digits) => digits);
  const plain = [...counts, ...counts.map((digits) => digits + EXACT_DIGITS)].map((digits) => fixed(size, digits));
  const candidates = [
    ...plain,
    ...counts.map((digits) => size.toExponential(digits).replace("e+", "e")),
    ...plain.map((text) => text.replace(/^0\./, ".")),
  ];
  const errorOf = (text: string): number => Math.abs(Number(text) - size);
  return candidates
    .map(withPoint)
    .filter((text) => text.length <= width)
    .reduce<string | undefined>((best, text) => (best && errorOf(best) <= errorOf(text) ? best : text), undefined);
}
