import { badValue, InputError, oneOf, show } from "../errors.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { MAX_GENES } from "../validation/limits.js";

/** A choice is a value that JSON can hold, since it travels to other machines and to programs. */
export type Choice = string | number | boolean | null | readonly Choice[] | { readonly [key: string]: Choice };

export type Field =
  | { type: "real"; lower: number; upper: number; log?: boolean }
  | { type: "integer"; lower: number; upper: number }
  | { type: "choice"; values: readonly Choice[] };

/** A mixed genome has named fields of different kinds. The problem's functions get an object with a value for each. */
export interface MixedGenome {
  type: "mixed";
  fields: Readonly<Record<string, Field>>;
  /** The length is the number of fields. It need not be given, but a result states it. */
  length?: number;
}

export type FieldValues = Record<string, Choice>;

/** A checked field. Its gene is its value, the value's logarithm, or the index of the choice. */
export type NamedField = Field & { name: string };

const KEYS = {
  real: ["type", "lower", "upper", "log"],
  integer: ["type", "lower", "upper"],
  choice: ["type", "values"],
};
const OTHER_NAMES = { min: "lower", max: "upper", choices: "values", options: "values" };
/** A value is rounded to this many digits, so that it comes back from its logarithm as it was. */
const LOG_DIGITS = 14;

export function checkFields(fields: unknown): NamedField[] {
  const entries = isRecord(fields) ? Object.entries(fields) : [];
  if (entries.length === 0 || entries.length > MAX_GENES) {
    throw badValue("genome.fields", fields, 'an object such as { depth: { type: "integer", lower: 1, upper: 12 } }');
  }
  return entries.map(([name, field]) => {
    if (name === "__proto__")
      throw new InputError("genome.fields has one named __proto__, which an object cannot hold");
    return { name, ...checkField(`genome.fields.${name}`, field) };
  });
}

function checkField(owner: string, field: unknown): Field {
  if (!isRecord(field)) throw badValue(owner, field, 'an object such as { type: "real", lower: 0, upper: 1 }');
  const { type, log = false } = field;
  if (type !== "real" && type !== "integer" && type !== "choice")
    throw badValue(`${owner}.type`, type, oneOf(Object.keys(KEYS)));
  if (type === "integer" && field.log !== undefined) {
    const advice = "round a real field in the fitness, or list the values as a choice";
    throw new InputError(`${owner} is an integer, but only a real field has a log scale; ${advice}`);
  }
  refuseUnknownFields(owner, field, KEYS[type], OTHER_NAMES);
  if (type === "choice") return { type, values: checkChoices(`${owner}.values`, field.values) };
  const [lower, upper] = ["lower", "upper"].map((side) => {
    if (type === "real" ? Number.isFinite(field[side]) : Number.isSafeInteger(field[side]))
      return (field[side] as number) + 0;
    throw badValue(`${owner}.${side}`, field[side], type === "real" ? "a finite number" : "a whole number");
  });
  if (lower > upper) throw badValue(`${owner}.lower`, lower, `at most its upper bound, ${upper}`);
  if (upper - lower > 1e307) throw badValue(`${owner}.lower`, lower, "within 1e307 of its upper bound");
  if (typeof log !== "boolean") throw badValue(`${owner}.log`, log, "true or false");
  if (log && lower <= 0) throw badValue(`${owner}.lower`, lower, "above 0 on a log scale");
  return log ? { type: "real", lower, upper, log } : { type, lower, upper };
}

function checkChoices(owner: string, values: unknown): Choice[] {
  if (!Array.isArray(values) || values.length === 0) throw badValue(owner, values, "a list of at least one value");
  const seen = new Set<string>();
  return Array.from(values, (value, i) => {
    if (!isPlain(value)) throw badValue(`${owner}[${i}]`, value, "a value that JSON can hold, such as a name");
    const text = JSON.stringify(value);
    if (seen.has(text)) throw new InputError(`${owner}[${i}] is ${show(value)} again, but each must be listed once`);
    seen.add(text);
    return JSON.parse(text);
  });
}

function isPlain(value: unknown, depth = 0): boolean {
  if (typeof value !== "object")
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  if (value === null) return true;
  const ordinary = Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";
  return ordinary && depth < 20 && Object.values(value).every((part) => isPlain(part, depth + 1));
}

export function geneBounds(field: Field): [lower: number, upper: number] {
  if (field.type === "choice") return [0, field.values.length - 1];
  return isLog(field) ? [Math.log(field.lower), Math.log(field.upper)] : [field.lower, field.upper];
}

function isLog(field: Field): boolean {
  return field.type === "real" && field.log === true;
}

function fieldValue(field: Field, gene: number): Choice {
  if (field.type === "choice") {
    const value = field.values[Math.min(field.values.length - 1, Math.max(0, Math.round(gene)))];
    return typeof value === "object" ? structuredClone(value) : value;
  }
  const { lower, upper } = field;
  let value = field.type === "integer" ? Math.round(gene) : gene;
  if (isLog(field)) {
    if (gene <= Math.log(lower)) return lower;
    if (gene >= Math.log(upper)) return upper;
    value = Number(Math.exp(gene).toPrecision(LOG_DIGITS));
  }
  return Math.min(upper, Math.max(lower, value)) + 0;
}

/** Gives a new object each time, which its receiver may change. */
export function decodeFields(fields: readonly NamedField[], genes: ArrayLike<number>): FieldValues {
  const values: FieldValues = {};
  for (let gene = 0; gene < fields.length; gene++) values[fields[gene].name] = fieldValue(fields[gene], genes[gene]);
  return values;
}

/**
 * Gives the genes for a user's object. With `mend`, a number that its field cannot take becomes the nearest that it
 * can.
 */
export function encodeFields(owner: string, values: unknown, fields: readonly NamedField[], mend: boolean): number[] {
  const names = fields.map(({ name }) => name);
  if (!isRecord(values)) throw badValue(owner, values, `an object with the fields ${show(names)}`);
  refuseUnknownFields(owner, values, names);
  return fields.map((field) => {
    const given = values[field.name];
    const refusal = (wanted: string): InputError => badValue(`${owner}, field ${show(field.name)},`, given, wanted);
    if (field.type === "choice") {
      const text = isPlain(given) && JSON.stringify(given);
      const index = field.values.findIndex((value) => JSON.stringify(value) === text);
      if (index < 0) throw refusal(`one of ${show(field.values)}`);
      return index;
    }
    const { type, lower, upper } = field;
    const number = typeof given === "number" ? given : Number.NaN;
    const value = Math.min(upper, Math.max(lower, type === "integer" ? Math.round(number) : number)) + 0;
    if (Number.isNaN(value) || (!mend && value !== given))
      throw refusal(`a ${type === "integer" ? "whole " : ""}number from ${lower} to ${upper}`);
    return isLog(field) ? Math.log(value) : value;
  });
}

/** Gives the slope along each gene, from a user's slopes along the real fields' values. */
export function encodeSlopes(slopes: unknown, fields: readonly NamedField[], genes: readonly number[]): number[] {
  if (!isRecord(slopes)) throw badValue("the result of gradient", slopes, "an object with a slope for each real field");
  return fields.map((field, gene) => {
    if (field.type !== "real") return 0;
    const slope = slopes[field.name];
    if (typeof slope !== "number")
      throw badValue(`the result of gradient, field ${show(field.name)},`, slope, "a number");
    return isLog(field) ? slope * Math.exp(genes[gene]) : slope;
  });
}
