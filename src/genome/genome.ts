import { badValue, InputError, isList, oneOf, show } from "../errors.js";
import type { Random } from "../random/random.js";
import { isRecord, refuseUnknownFields, wholeNumber } from "../validation/checks.js";
import { MAX_GENES } from "../validation/limits.js";
import { isActive, type NamedField } from "./conditions.js";
import { checkBoundValue, type Field, geneBounds, isContinuous } from "./field.js";
import {
  canonicalise,
  checkFields,
  decodeFields,
  encodeFields,
  type FieldValues,
  hasSynonyms,
  type MixedGenome,
} from "./mixed.js";

/** The genes lie between inclusive bounds, which are arrays, or one number each together with `length`. */
export interface BoundedGenome {
  type: "real" | "integer";
  lower: number | readonly number[];
  upper: number | readonly number[];
  length?: number;
  names?: readonly string[];
}

export interface BinaryGenome {
  type: "binary";
  length: number;
  names?: readonly string[];
}

/** A permutation is an order of the numbers 0 to `length - 1`. */
export interface PermutationGenome {
  type: "permutation";
  length: number;
}

export type Genome = BoundedGenome | BinaryGenome | PermutationGenome | MixedGenome;
export type GenomeType = Genome["type"];

/** Users see a genome's genes in this form. */
export type Genes = number[] | FieldValues;

type ValueOf<F> = F extends { values: readonly (infer Value)[] } ? Value : number;

/** A field with `when` may be inactive, and so is optional. */
type ValuesOf<Fields> = Flat<
  {
    -readonly [Name in keyof Fields as Fields[Name] extends { when: object } ? never : Name]: ValueOf<Fields[Name]>;
  } & {
    -readonly [Name in keyof Fields as Fields[Name] extends { when: object } ? Name : never]?: ValueOf<Fields[Name]>;
  }
>;
type Flat<T> = { [Key in keyof T]: T[Key] };

/** A problem with this genome gets this `x`: an object for a mixed one, and otherwise a list of numbers. */
export type GenesOf<G extends Genome> = [G] extends [MixedGenome] ? ValuesOf<G["fields"]> : number[];

/** A space is a checked genome, with a bound on each side of every gene. */
export interface Space {
  type: GenomeType;
  length: number;
  lower: Float64Array;
  upper: Float64Array;
  names: string[] | undefined;
  /** A mixed genome has one field for each gene. */
  fields?: NamedField[];
  /** Different genes can stand for the same values, so they are made canonical before they are compared. */
  synonyms?: boolean;
}

const FIELDS: Record<GenomeType, string[]> = {
  real: ["type", "lower", "upper", "length", "names"],
  integer: ["type", "lower", "upper", "length", "names"],
  binary: ["type", "length", "names"],
  permutation: ["type", "length"],
  mixed: ["type", "fields", "length"],
};
const OTHER_NAMES = { min: "lower", max: "upper", nBits: "length", size: "length" };

export function checkGenome(genome: unknown): Space {
  if (!isRecord(genome)) throw badValue("genome", genome, 'an object such as { type: "binary", length: 8 }');
  if (typeof genome.type !== "string" || !Object.hasOwn(FIELDS, genome.type)) {
    throw badValue("genome.type", genome.type, oneOf(Object.keys(FIELDS)));
  }
  const type = genome.type as GenomeType;
  refuseUnknownFields("genome", genome, FIELDS[type], OTHER_NAMES);
  if (type === "mixed") return mixedSpace(checkFields(genome.fields), genome.length);
  const implied = [genome.lower, genome.upper, genome.names].find(isList)?.length;
  const length = wholeNumber("genome.length", genome.length ?? implied, 1, MAX_GENES);
  const names = checkNames(genome.names, length);
  if (type === "binary" || type === "permutation") {
    const upper = new Float64Array(length).fill(type === "binary" ? 1 : length - 1);
    return { type, length, lower: new Float64Array(length), upper, names };
  }
  const lower = checkBound("genome.lower", genome.lower, length, type);
  const upper = checkBound("genome.upper", genome.upper, length, type);
  const space = { type, length, lower, upper, names };
  for (let gene = 0; gene < length; gene++) {
    const field = `genome.lower for ${geneName(space, gene)}`;
    if (lower[gene] > upper[gene]) throw badValue(field, lower[gene], `at most its upper bound, ${upper[gene]}`);
    if (upper[gene] - lower[gene] > 1e307) throw badValue(field, lower[gene], "within 1e307 of its upper bound");
  }
  return space;
}

function mixedSpace(fields: NamedField[], stated: unknown): Space {
  const { length } = fields;
  if (stated !== undefined && stated !== length) throw badValue("genome.length", stated, `${length}, or left out`);
  const [lower, upper] = [0, 1].map((side) => Float64Array.from(fields, (field) => geneBounds(field)[side]));
  return {
    type: "mixed",
    length,
    lower,
    upper,
    names: fields.map(({ name }) => name),
    fields,
    synonyms: hasSynonyms(fields),
  };
}

/** Says whether the gene takes any value between its bounds, and not only whole ones. */
export function isReal({ type, fields }: Space, gene: number): boolean {
  return type === "real" || (fields !== undefined && isContinuous(fields[gene]));
}

/** Says whether the gene is active in this genome. Only a field with `when` can be inactive. */
export function isActiveIn({ fields }: Space, gene: number, genes: ArrayLike<number>): boolean {
  return fields === undefined || isActive(fields, gene, genes);
}

/** Says whether the gene is the index of a choice, so that no two of its values are nearer than any others. */
export function isChoice({ fields }: Space, gene: number): boolean {
  return fields !== undefined && fields[gene].type === "choice";
}

/**
 * Gives a copy of the genes as users see them. The engine is typed for lists, and only hands a mixed genome's object
 * on.
 */
export function shownGenes({ fields }: Space, genes: ArrayLike<number>): number[] {
  return fields ? (decodeFields(fields, genes) as unknown as number[]) : Array.from(genes);
}

/** Lists the values of a genome as users see it, one for each gene. That of an inactive field is undefined. */
export function geneValues({ fields }: Space, shown: Genes): unknown[] {
  if (Array.isArray(shown)) return shown;
  return (fields ?? []).map(({ name }) => (Object.hasOwn(shown, name) ? shown[name] : undefined));
}

/**
 * Gives genomes, end to end, in the form in which they are scored and compared. The given ones keep their inactive
 * genes, which a child may need again.
 */
export function canonicalGenes(space: Space | undefined, genes: Float64Array): Float64Array {
  if (!space?.synonyms || !space.fields) return genes;
  const copy = genes.slice();
  for (let at = 0; at < copy.length; at += space.length) canonicalise(space.fields, copy, at);
  return copy;
}

function checkBound(field: string, bound: unknown, length: number, type: "real" | "integer"): Float64Array {
  const check = (name: string, value: unknown): number => checkBoundValue(name, value, type);
  if (!isList(bound)) return new Float64Array(length).fill(check(field, bound));
  if (bound.length !== length) throw badValue(field, bound, `one number, or ${length} of them, one for each gene`);
  return Float64Array.from(bound, (value, gene) => check(`${field}[${gene}]`, value));
}

function checkNames(names: unknown, length: number): string[] | undefined {
  if (names === undefined) return undefined;
  if (Array.isArray(names) && names.length === length && names.every((name) => typeof name === "string")) {
    return [...names];
  }
  throw badValue("genome.names", names, `a list of ${length} strings, one for each gene`);
}

/** Gives the name by which each gene is known in tables and in a program's placeholders. */
export function geneNames({ names, length }: Pick<Space, "names" | "length">): string[] {
  return names ?? Array.from({ length }, (_, gene) => `x${gene}`);
}

function geneName(space: Space, gene: number): string {
  return space.names ? `gene ${show(space.names[gene])}` : `gene ${gene}`;
}

/** Gives the genome as plain data, with its length filled in. */
export function plainGenome({ type, length, lower, upper, names, fields = [] }: Space): Genome & { length: number } {
  if (type === "mixed") {
    return {
      type,
      length,
      fields: Object.fromEntries(fields.map(({ name, conditions: _, ...field }): [string, Field] => [name, field])),
    };
  }
  const named = names ? { names } : {};
  if (type === "permutation") return { type, length };
  if (type === "binary") return { type, length, ...named };
  const brief = (bound: Float64Array): number | number[] =>
    bound.every((b) => b === bound[0]) ? bound[0] : [...bound];
  return { type, length, lower: brief(lower), upper: brief(upper), ...named };
}

/** Checks genes that a user gave, and names the gene at fault. */
export function checkGenes(field: string, genes: unknown, space: Space): number[] {
  if (space.fields) return encodeFields(field, genes, space.fields, false);
  if (!isList(genes) || genes.length !== space.length) throw badValue(field, genes, `a list of ${space.length} genes`);
  const seen = space.type === "permutation" ? new Uint8Array(space.length) : undefined;
  return Array.from(genes, (value, gene) => {
    const [lower, upper] = [space.lower[gene], space.upper[gene]];
    const whole = space.type !== "real";
    if (typeof value !== "number" || !(value >= lower && value <= upper) || (whole && !Number.isInteger(value))) {
      const wanted = `a ${whole ? "whole " : ""}number from ${lower} to ${upper}`;
      throw badValue(`${field}, ${geneName(space, gene)},`, value, wanted);
    }
    if (seen && seen[value]++ > 0) {
      throw new InputError(`${field}, gene ${gene}, is ${value} again, but a permutation holds each number once`);
    }
    return value + 0;
  });
}

/** Gives the nearest value that the gene may take. Adding 0 turns -0, which JSON cannot carry, into 0. */
export function confine(space: Space, gene: number, value: number): number {
  const rounded = isReal(space, gene) ? value : Math.round(value);
  return Math.min(space.upper[gene], Math.max(space.lower[gene], rounded)) + 0;
}

/** Brings genes from a user's function within the bounds. What cannot be mended that way is refused. */
export function mendGenes(field: string, genes: unknown, space: Space): number[] {
  if (space.fields) return encodeFields(field, genes, space.fields, true);
  if (space.type === "permutation" || !isList(genes) || genes.length !== space.length) {
    return checkGenes(field, genes, space);
  }
  return Array.from(genes, (value, gene) => {
    if (typeof value === "number" && !Number.isNaN(value)) return confine(space, gene, value);
    throw badValue(`${field}, ${geneName(space, gene)},`, value, "a number");
  });
}

export function randomGene(space: Space, gene: number, random: Random): number {
  const lower = space.lower[gene];
  const range = space.upper[gene] - lower;
  const step = isReal(space, gene) ? random.double() * range : Math.floor(random.double() * (range + 1));
  return Math.min(lower + step, space.upper[gene]);
}

export function randomGenome(space: Space, random: Random, genes: Float64Array, at: number): void {
  if (space.type === "permutation") {
    for (let gene = 0; gene < space.length; gene++) genes[at + gene] = gene;
    random.shuffle(genes, at, at + space.length);
  } else {
    for (let gene = 0; gene < space.length; gene++) genes[at + gene] = randomGene(space, gene, random);
  }
}
