// This file finds the placeholders in a text, checks them against the genome, and fills them in.
import { InputError, show } from "../../src/errors.js";
import { Fault } from "../../src/failure.js";
import type { Choice } from "../../src/genome/field.js";
import { type Genes, geneNames, type Space } from "../../src/genome/genome.js";
import { closestName } from "../../src/validation/spelling.js";
import { exactText, FORMAT_EXAMPLES, type Format, formatValue, parseFormat } from "./number-format.js";

/** A real field with a `step` has a whole gene, but its values are real. */
const hasDecimals = ({ type, fields }: Space, gene: number): boolean => (fields?.[gene].type ?? type) === "real";

const EVERY_GENE = "*";
const OPENING = '{{"{{"}}';
/** The alternatives are the way to write two braces, a placeholder, and one that lacks its last brace. */
const BRACES = /\{\{"\{\{"\}\}|\{\{([^{}\r\n]{0,500})\}\}|\{\{([^{}\r\n]{1,500})\}(?![ \t]*,)/g;
const PARTS = /^([^:|]*)(?::([^|]*))?(?:\|(.*))?$/;
const LINE_END = /\r\n?|\n/g;
const MOST_NAMES_SHOWN = 12;

/** A placeholder stands for one gene, or for all. */
export class Placeholder {
  /** `shownAs` says where it is and how it was written. The fallback stands for a field that is inactive. */
  constructor(
    private readonly space: Space,
    readonly genes: number[],
    private readonly shownAs: string,
    private readonly format?: Format,
    private readonly fallback?: string,
  ) {}

  /** Tells whether the placeholder has nothing to put in, because its field is inactive. */
  isEmpty(x: Genes): boolean {
    return this.fallback === undefined && this.genes.every((gene) => this.valueOf(x, gene) === undefined);
  }

  fill(x: Genes): string {
    const texts = this.genes.map((gene) => {
      const value = this.valueOf(x, gene);
      const text = this.textOf(gene, value);
      if (text === undefined) throw new Fault(`program was not started: ${this.shownAs} cannot hold ${show(value)}`);
      return text;
    });
    return texts.join(this.format?.width ? "" : " ");
  }

  /** Gives the values that are hardest to write: each gene's bounds, or all its choices. */
  extremes(): { gene: number; value: Choice }[] {
    const { fields, lower, upper } = this.space;
    return this.genes.flatMap((gene) => {
      const field = fields?.[gene];
      const bounds = field && field.type !== "choice" ? [field.lower, field.upper] : [lower[gene], upper[gene]];
      return (field?.type === "choice" ? field.values : bounds).map((value) => ({ gene, value }));
    });
  }

  /** Refuses a format that some genome would not fit, since that would shift the columns after it. */
  check(): void {
    const { format, fallback, shownAs, space } = this;
    if (!format) return;
    if (format.kind === "integer" && this.genes.some((gene) => hasDecimals(space, gene)))
      throw new InputError(`${shownAs} is for whole numbers, but its gene is real: use a format such as .0f`);
    if (format.kind === "text" && format.width && this.genes.some((gene) => hasDecimals(space, gene)))
      throw new InputError(`${shownAs} is for text, but its gene is real: give the width alone, as ${format.width}`);
    for (const { gene, value } of [...this.extremes(), { gene: 0, value: undefined }]) {
      if (this.textOf(gene, value) !== undefined) continue;
      const roomy = value === undefined || formatValue(value, { ...format, width: 999 }, false) !== undefined;
      const advice = roomy ? "make it wider, or give it fewer digits" : "leave out the format, or give a width alone";
      throw new InputError(`${shownAs} cannot hold ${show(value ?? fallback ?? null)}, which it may get: ${advice}`);
    }
  }

  private valueOf(x: Genes, gene: number): Choice | undefined {
    if (Array.isArray(x)) return x[gene];
    const name = this.space.names?.[gene] as string;
    return Object.hasOwn(x, name) ? x[name] : undefined;
  }

  private textOf(gene: number, value: Choice | undefined): string | undefined {
    const { format, fallback = "", space } = this;
    if (!format) return value === undefined ? fallback : exactText(value);
    if (value === undefined) return formatValue(fallback, { ...format, kind: "text" }, false);
    const field = space.fields?.[gene];
    const fractional = (choice: Choice): boolean => typeof choice === "number" && !Number.isInteger(choice);
    return formatValue(
      value,
      format,
      field?.type === "choice" ? field.values.some(fractional) : hasDecimals(space, gene),
    );
  }
}

/** A text is cut into literal segments and placeholders. */
export type Segment = string | Placeholder;

export interface TextSource {
  /** Names a line of the text, for a message. */
  placeOf(line: number): string;
  /** Gives the characters that a part of the text stands for, where the text holds bytes. */
  decode?(part: string): string;
}

/** Cuts a text at its placeholders. One that names no gene is refused. */
export function parsePlaceholders(text: string, space: Space, { placeOf, decode }: TextSource): Segment[] {
  const names = geneNames(space);
  const genes = new Map(names.map((name, gene) => [name, gene]));
  const repeated = new Set(names.filter((name, gene) => genes.get(name) !== gene));
  const segments: Segment[] = [];
  let [copied, counted, line] = [0, 0, 1];
  for (const { 0: whole, 1: closed, 2: open, index } of text.matchAll(BRACES)) {
    line += text.slice(counted, index).match(LINE_END)?.length ?? 0;
    counted = index;
    const inside = decode?.(closed ?? open ?? "") ?? closed ?? open ?? "";
    // A gene's own name may hold a colon or a bar.
    const [, given, format, fallback] = genes.has(inside.trim()) ? [inside, inside] : (PARTS.exec(inside) ?? ["", ""]);
    const name = genes.has(given) ? given : given.trim();
    const shownAs = `${placeOf(line)}: {{${inside}}${open === undefined ? "}" : ""}`;
    const gene = genes.get(name);
    if (open !== undefined && gene === undefined) continue;
    if (open !== undefined) throw new InputError(`${shownAs} lacks a closing brace`);
    segments.push(text.slice(copied, index));
    copied = index + whole.length;
    if (whole === OPENING) {
      segments.push("{{");
      continue;
    }
    if (gene === undefined && name !== EVERY_GENE) throw noSuchGene(shownAs, name, space);
    if (repeated.has(name)) throw new InputError(`${shownAs} names several genes: give each its own name`);
    const parsed = format === undefined ? undefined : parseFormat(format.trim());
    if (format !== undefined && !parsed)
      throw new InputError(`${shownAs} has no known format: write ${FORMAT_EXAMPLES}`);
    const all = gene === undefined ? [...names.keys()] : [gene];
    const placeholder = new Placeholder(space, all, shownAs, parsed, fallback?.trim());
    placeholder.check();
    segments.push(placeholder);
  }
  return [...segments, text.slice(copied)];
}

function noSuchGene(shownAs: string, name: string, space: Space): InputError {
  const names = geneNames(space);
  const meant = space.names && closestName(name, names);
  const listed = `${names.slice(0, MOST_NAMES_SHOWN).join(", ")}${names.length > MOST_NAMES_SHOWN ? " and so on" : ""}`;
  const advice = meant ? `did you mean {{${meant}}}?` : `the genes are ${listed}, and ${OPENING} writes two braces`;
  return new InputError(`${shownAs} names no gene; ${advice}`);
}

export function placeholdersOf(segments: Segment[]): Placeholder[] {
  return segments.filter((segment) => segment instanceof Placeholder);
}

/** `encode` is applied to the values alone. A value is never searched for placeholders of its own. */
export function fillPlaceholders(segments: Segment[], x: Genes, encode = (value: string): string => value): string {
  return segments.map((segment) => (typeof segment === "string" ? segment : encode(segment.fill(x)))).join("");
}
