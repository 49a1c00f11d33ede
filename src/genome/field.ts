// One field of a mixed genome: how it is declared, and how its gene stands for its value.
import { badValue, InputError, oneOf, show } from "../errors.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";

/** A choice is a value that JSON can hold, since it travels to other machines and to programs. */
export type Choice = string | number | boolean | null | readonly Choice[] | { readonly [key: string]: Choice };

interface Conditional {
  /** The field is active only while each field named here has one of the listed values. Otherwise `x` lacks it. */
  when?: Readonly<Record<string, readonly Choice[]>>;
}

interface NumberField extends Conditional {
  type: "real" | "integer";
  lower: number;
  upper: number;
  /** The search is spread evenly over the orders of magnitude. */
  log?: boolean;
  /** The only values are `lower`, `lower + step` and so on, up to `upper`. */
  step?: number;
}

interface ChoiceField extends Conditional {
  type: "choice";
  values: readonly Choice[];
}

export type Field = (NumberField & { type: "real" }) | (NumberField & { type: "integer" }) | ChoiceField;

const NUMBER_KEYS = ["type", "lower", "upper", "log", "step", "when"];
const KEYS = { real: NUMBER_KEYS, integer: NUMBER_KEYS, choice: ["type", "values", "when"] };
const OTHER_NAMES = {
  ...{ min: "lower", max: "upper", choices: "values", options: "values" },
  ...{ if: "when", condition: "when", requires: "when", q: "step" },
};
/** A value is rounded to this many digits, so that it comes back from its logarithm as it was. */
const LOG_DIGITS = 14;
/** A double tells this many steps apart, and this many whole numbers by their logarithms, with digits to spare. */
const MOST_LEVELS = 1e12;
/** A number that misses a step by this share of one has only a rounding error. */
const STEP_SLACK = 1e-3;

/** Checks a bound. A whole number past 2^53 is one that a double cannot tell from its neighbours. */
export function checkBoundValue(name: string, value: unknown, type: "real" | "integer"): number {
  if (type === "real" ? Number.isFinite(value) : Number.isSafeInteger(value)) return (value as number) + 0;
  if (type === "real") throw badValue(name, value, "a finite number");
  const most = Number.MAX_SAFE_INTEGER;
  if (!(Math.abs(Number(value)) > most) || typeof value === "string") throw badValue(name, value, "a whole number");
  throw badValue(name, value, `from -${most} to ${most} (2^53 - 1), the range in which whole numbers are exact`);
}

/** Checks all but `when`, which needs the other fields. */
export function checkField(owner: string, field: unknown): Field {
  if (!isRecord(field)) throw badValue(owner, field, 'an object such as { type: "real", lower: 0, upper: 1 }');
  const { type, log = false, step } = field;
  if (type !== "real" && type !== "integer" && type !== "choice")
    throw badValue(`${owner}.type`, type, oneOf(Object.keys(KEYS)));
  refuseUnknownFields(owner, field, KEYS[type], OTHER_NAMES);
  if (type === "choice") return { type, values: checkChoices(`${owner}.values`, field.values) };
  const [lower, upper] = ["lower", "upper"].map((side) => checkBoundValue(`${owner}.${side}`, field[side], type));
  if (lower > upper) throw badValue(`${owner}.lower`, lower, `at most its upper bound, ${upper}`);
  if (upper - lower > 1e307) throw badValue(`${owner}.lower`, lower, "within 1e307 of its upper bound");
  if (typeof log !== "boolean") throw badValue(`${owner}.log`, log, "true or false");
  if (!log) {
    const plain = { type, lower, upper } as const;
    return step === undefined ? plain : { ...plain, step: checkStep(`${owner}.step`, step, plain) };
  }
  if (lower <= 0) throw badValue(`${owner}.lower`, lower, "above 0 on a log scale");
  if (type === "integer" && upper > MOST_LEVELS)
    throw badValue(`${owner}.upper`, upper, "at most 1e12 for an integer on a log scale");
  if (step !== undefined)
    throw new InputError(`${owner} has both log and step, but may have only one; a choice can list any values`);
  return { type, lower, upper, log };
}

function checkStep(name: string, step: unknown, { type, lower, upper }: NumberField): number {
  if (typeof step !== "number" || !(step > 0) || !(type === "real" ? Number.isFinite(step) : Number.isInteger(step)))
    throw badValue(name, step, `a ${type === "integer" ? "whole " : ""}number above 0`);
  if (lower < upper && (upper - lower) / step < 1 - STEP_SLACK)
    throw badValue(name, step, `at most the distance from ${lower} to ${upper}`);
  if (Math.max(-lower, upper) > MOST_LEVELS * step) throw badValue(name, step, "at least 1e-12 of each bound's size");
  return step;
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

/** Says whether the field takes every number between its bounds. The gene of any other field is a whole number. */
export const isContinuous = (field: Field): boolean => field.type === "real" && field.step === undefined;

export const isLogInteger = (field: Field): boolean => field.type === "integer" && field.log === true;

/**
 * The gene of an integer on a log scale counts ticks of its logarithm, from half a unit below `lower`. They are so
 * fine that the highest value has two, and a lower one has more, in proportion to its share of the scale.
 */
const ticksTo = ({ lower, upper }: NumberField, value: number): number => 2 * upper * Math.log(value / (lower - 0.5));

function lastStep({ lower, upper }: NumberField, step: number): number {
  const steps = (upper - lower) / step;
  const nearest = Math.round(steps);
  return Math.abs(lower + nearest * step - upper) <= 1e-15 * Math.max(-lower, upper) ? nearest : Math.floor(steps);
}

export function geneBounds(field: Field): [lower: number, upper: number] {
  if (field.type === "choice") return [0, field.values.length - 1];
  const { lower, upper, log, step } = field;
  if (step !== undefined) return [0, lastStep(field, step)];
  if (!log) return [lower, upper];
  if (field.type === "real") return [Math.log(lower), Math.log(upper)];
  return [0, lower === upper ? 0 : Math.ceil(ticksTo(field, upper + 0.5))];
}

function decimalPlaces(value: number): number {
  const [digits, exponent] = Math.abs(value).toExponential().split("e");
  return Math.max(0, digits.length - 2) - Number(exponent);
}

/** Gives the decimal that the user would have written: three steps of 0.1 are 0.3. */
function stepped(lower: number, step: number, count: number): number {
  const places = Math.max(0, decimalPlaces(lower), decimalPlaces(step));
  const sum = lower + count * step;
  return Number(places <= 100 ? sum.toFixed(places) : sum.toPrecision(LOG_DIGITS));
}

export function fieldValue(field: Field, gene: number): Choice {
  if (field.type !== "choice") return numberOf(field, gene);
  const value = field.values[Math.min(field.values.length - 1, Math.max(0, Math.round(gene)))];
  return typeof value === "object" ? structuredClone(value) : value;
}

function numberOf(field: NumberField, gene: number): number {
  const { type, lower, upper, log, step } = field;
  let value = type === "integer" ? Math.round(gene) : gene;
  if (step !== undefined) value = stepped(lower, step, Math.min(Math.round(gene), lastStep(field, step)));
  else if (log && type === "integer") value = Math.round((lower - 0.5) * Math.exp(value / (2 * upper)));
  else if (log) {
    if (gene <= Math.log(lower)) return lower;
    if (gene >= Math.log(upper)) return upper;
    value = Number(Math.exp(gene).toPrecision(LOG_DIGITS));
  }
  return Math.min(upper, Math.max(lower, value)) + 0;
}

/** Gives the gene of the field's value that is nearest to a number. */
export function nearestGene(field: NumberField, number: number): number {
  const { type, lower, upper, log, step } = field;
  const inside = Math.min(upper, Math.max(lower, number));
  if (step !== undefined) return Math.min(Math.round((inside - lower) / step), lastStep(field, step));
  if (type === "real") return log ? Math.log(inside) : inside + 0;
  if (!log) return Math.round(inside) + 0;
  return lower === upper ? 0 : Math.round(ticksTo(field, Math.round(inside)));
}

/** Gives one and the same gene for all that stand for one value. */
export function canonicalGene(field: Field, gene: number): number {
  return field.type === "integer" && field.log ? nearestGene(field, numberOf(field, gene)) : gene;
}

/** Gives the gene for a user's value. With `mend`, a number that the field cannot take becomes the nearest that it can. */
export function checkValue(name: string, given: unknown, field: Field, mend = false): number {
  if (field.type === "choice") {
    const text = isPlain(given) && JSON.stringify(given);
    const index = field.values.findIndex((value) => JSON.stringify(value) === text);
    if (index < 0) throw badValue(name, given, `one of ${show(field.values)}`);
    return index;
  }
  const { type, lower, upper, step } = field;
  if (typeof given === "number" && !Number.isNaN(given)) {
    const gene = nearestGene(field, given);
    const slack = type === "real" ? STEP_SLACK * (step ?? 0) : 0;
    const valid = isContinuous(field)
      ? given >= lower && given <= upper
      : Math.abs(numberOf(field, gene) - given) <= slack;
    if (valid || mend) return gene;
  }
  const steps = step === undefined ? "" : ` in steps of ${step}`;
  throw badValue(name, given, `a ${type === "integer" ? "whole " : ""}number from ${lower} to ${upper}${steps}`);
}
