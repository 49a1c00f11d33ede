import { badValue, InputError, show } from "../errors.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { MAX_GENES } from "../validation/limits.js";
import { addConditions, isActive, type NamedField } from "./conditions.js";
import {
  type Choice,
  canonicalGene,
  checkField,
  checkValue,
  type Field,
  fieldValue,
  geneBounds,
  isContinuous,
  isLogInteger,
} from "./field.js";

/** A mixed genome has named fields of different kinds. The problem's functions get an object of the active ones. */
export interface MixedGenome {
  type: "mixed";
  fields: Readonly<Record<string, Field>>;
  /** The length is the number of fields. It need not be given, but a result states it. */
  length?: number;
}

export type FieldValues = Record<string, Choice>;

export function checkFields(fields: unknown): NamedField[] {
  const entries = isRecord(fields) ? Object.entries(fields) : [];
  if (entries.length === 0 || entries.length > MAX_GENES) {
    throw badValue("genome.fields", fields, 'an object such as { depth: { type: "integer", lower: 1, upper: 12 } }');
  }
  const checked = entries.map(([name, field]) => {
    if (name === "__proto__")
      throw new InputError("genome.fields has one named __proto__, which an object cannot hold");
    return { name, ...checkField(`genome.fields.${name}`, field) };
  });
  addConditions(
    checked,
    entries.map(([, field]) => (field as Field).when),
  );
  return checked;
}

/** Gives a new object each time, which its receiver may change. */
export function decodeFields(fields: readonly NamedField[], genes: ArrayLike<number>): FieldValues {
  const values: FieldValues = {};
  for (let gene = 0; gene < fields.length; gene++) {
    if (isActive(fields, gene, genes)) values[fields[gene].name] = fieldValue(fields[gene], genes[gene]);
  }
  return values;
}

/** A field that has no value of its own has the one in the middle, which is a fair start should it become active. */
function middleGene(field: Field): number {
  const [lower, upper] = geneBounds(field);
  const middle = lower + (upper - lower) / 2;
  return isContinuous(field) ? middle : canonicalGene(field, Math.floor(middle));
}

/** Says whether different genes can stand for the same values. */
export const hasSynonyms = (fields: readonly NamedField[]): boolean =>
  fields.some((field) => field.conditions !== undefined || isLogInteger(field));

/** Rewrites the genome that starts at `at`, so that two genomes with the same values have the same genes. */
export function canonicalise(fields: readonly NamedField[], genes: Float64Array, at: number): void {
  for (let gene = 0; gene < fields.length; gene++) {
    const field = fields[gene];
    genes[at + gene] = isActive(fields, gene, genes, at) ? canonicalGene(field, genes[at + gene]) : middleGene(field);
  }
}

/**
 * Gives the genes for a user's object, in which an inactive field is ignored. With `mend`, a number that its field
 * cannot take becomes the nearest that it can, and a field that has just become active may be missing.
 */
export function encodeFields(owner: string, values: unknown, fields: readonly NamedField[], mend: boolean): number[] {
  const names = fields.map(({ name }) => name);
  if (!isRecord(values)) throw badValue(owner, values, `an object with the fields ${show(names)}`);
  refuseUnknownFields(owner, values, names);
  const genes = fields.map(middleGene);
  // A field has more conditions than any that it depends on, so this order reads those first.
  const depth = (gene: number): number => fields[gene].conditions?.length ?? 0;
  for (const gene of [...fields.keys()].sort((a, b) => depth(a) - depth(b))) {
    const field = fields[gene];
    const given = Object.hasOwn(values, field.name) ? values[field.name] : undefined;
    if (!isActive(fields, gene, genes) || (mend && field.conditions && given === undefined)) continue;
    genes[gene] = checkValue(`${owner}, field ${show(field.name)},`, given, field, mend);
  }
  return genes;
}

/** Gives the slope along each gene, from a user's slopes along the values of the active real fields. */
export function encodeSlopes(slopes: unknown, fields: readonly NamedField[], genes: readonly number[]): number[] {
  if (!isRecord(slopes)) throw badValue("the result of gradient", slopes, "an object with a slope for each real field");
  return fields.map((field, gene) => {
    if (field.type !== "real" || !isContinuous(field) || !isActive(fields, gene, genes)) return 0;
    const slope = slopes[field.name];
    if (typeof slope !== "number")
      throw badValue(`the result of gradient, field ${show(field.name)},`, slope, "a number");
    return field.log ? slope * Math.exp(genes[gene]) : slope;
  });
}
