// A field of a mixed genome may have a `when`, which makes it active only for some values of other fields.
import { badValue, InputError, show } from "../errors.js";
import { isRecord } from "../validation/checks.js";
import { type Choice, canonicalGene, checkValue, type Field, fieldValue, isContinuous } from "./field.js";

/** A condition holds where this gene is one of the `allowed`. */
export interface Condition {
  gene: number;
  allowed: ReadonlySet<number>;
}

/** A named field has been checked. Its gene is its value, the value's logarithm, or the index of a step or a choice. */
export type NamedField = Field & {
  name: string;
  /**
   * The list has the conditions of the field's `when`, and those of the fields that it names, so they may be tested in
   * any order.
   */
  conditions?: Condition[];
};

/** A field may depend on this many others, directly or through them. */
const MOST_CONDITIONS = 100;

const ownerOf = ({ name }: NamedField): string => `genome.fields.${name}.when`;

/** Checks each field's `when`, which `whens` holds as it was given, and adds it to the field with its conditions. */
export function addConditions(fields: NamedField[], whens: readonly unknown[]): void {
  if (whens.every((when) => when === undefined)) return;
  const genes = new Map(fields.map(({ name }, gene) => [name, gene]));
  const own = fields.map((field, gene) =>
    whens[gene] === undefined ? [] : checkWhen(field, whens[gene], fields, genes),
  );

  const resolve = (gene: number, path: number[]): Condition[] => {
    const field = fields[gene];
    if (field.conditions || own[gene].length === 0) return field.conditions ?? [];
    if (path.includes(gene)) {
      const circle = [...path.slice(path.indexOf(gene)), gene].map((member) => show(fields[member].name));
      throw new InputError(`${ownerOf(field)} leads in a circle: ${circle.join(" depends on ")}`);
    }
    const tooMany = () =>
      new InputError(`${ownerOf(fields[path[0] ?? gene])} depends on over ${MOST_CONDITIONS} fields`);
    if (path.length >= MOST_CONDITIONS) throw tooMany();
    const inherited = own[gene].flatMap((condition) => resolve(condition.gene, [...path, gene]));
    field.conditions = intersect(field, [...inherited, ...own[gene]], fields);
    if (field.conditions.length > MOST_CONDITIONS) throw tooMany();
    return field.conditions;
  };
  for (const gene of fields.keys()) resolve(gene, []);
}

function checkWhen(field: NamedField, when: unknown, fields: NamedField[], genes: Map<string, number>): Condition[] {
  const owner = ownerOf(field);
  if (!isRecord(when) || Object.keys(when).length === 0)
    throw badValue(owner, when, 'an object such as { model: ["tree", "forest"] }');
  const checked: [string, Choice[]][] = [];
  const conditions = Object.entries(when).map(([name, values]) => {
    const gene = genes.get(name);
    if (gene === undefined)
      throw new InputError(`${owner} names ${show(name)}, but the fields are ${show([...genes.keys()])}`);
    const other = fields[gene];
    if (isContinuous(other))
      throw new InputError(
        `${owner} names ${show(name)}, which is real, but must name a choice, an integer or a field with a step`,
      );
    if (!Array.isArray(values) || values.length === 0) {
      const example = Array.isArray(values) ? fieldValue(other, 0) : values;
      throw badValue(`${owner}.${name}`, values, `a list of values, such as ${show([example])}`);
    }
    const allowed = new Set(Array.from(values, (value, i) => checkValue(`${owner}.${name}[${i}]`, value, other)));
    checked.push([name, Array.from(allowed, (value) => fieldValue(other, value))]);
    return { gene, allowed };
  });
  field.when = Object.fromEntries(checked);
  return conditions;
}

/** Merges the conditions on each gene into one, which allows the values that all of them do. */
function intersect(field: NamedField, conditions: Condition[], fields: NamedField[]): Condition[] {
  const merged = new Map<number, ReadonlySet<number>>();
  for (const { gene, allowed } of conditions) {
    const both = [...allowed].filter((value) => merged.get(gene)?.has(value) ?? true);
    if (both.length === 0)
      throw new InputError(
        `${ownerOf(field)} never holds, since no value of ${show(fields[gene].name)} suits all that it names`,
      );
    merged.set(gene, new Set(both));
  }
  return Array.from(merged, ([gene, allowed]) => ({ gene, allowed }));
}

/** Says whether a field is active in the genome that starts at `at`. */
export function isActive(fields: readonly NamedField[], field: number, genes: ArrayLike<number>, at = 0): boolean {
  const { conditions } = fields[field];
  if (!conditions) return true;
  for (const { gene, allowed } of conditions) {
    if (!allowed.has(canonicalGene(fields[gene], Math.round(genes[at + gene])))) return false;
  }
  return true;
}
