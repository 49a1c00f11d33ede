import { InputError, show } from "../../src/errors.js";
import { type Genes, geneNames, type Space } from "../../src/genome/genome.js";
import type { Declaration, ProgramFile } from "./declaration.js";
import { fillPlaceholders, parsePlaceholders, placeholdersOf, type Segment } from "./placeholders.js";
import { Template } from "./template.js";

/** An argument is in a group of its own unless the problem put it in a list. */
interface ArgumentGroup {
  words: Segment[][];
  optional: boolean;
}

/** Turns a genome into what a program is given: its arguments, and its filled-in templates. */
export class ProgramInputs {
  private readonly groups: ArgumentGroup[];
  private readonly templates: Template[];

  constructor(
    private readonly declaration: Declaration,
    files: ProgramFile[],
    private readonly space: Space,
  ) {
    this.groups = declaration.args.map((item, i) =>
      typeof item === "string"
        ? { words: [this.parseArgument(item, `args[${i}]`)], optional: false }
        : { words: item.map((word, j) => this.parseArgument(word, `args[${i}][${j}]`)), optional: true },
    );
    this.templates = files.filter(({ template }) => template !== undefined).map((file) => new Template(file, space));
  }

  /** Gives the whole command. Each item of `args` is one argument, whatever its values hold. */
  command(x: Genes): string[] {
    const isLeftOut = ({ words, optional }: ArgumentGroup): boolean =>
      optional && placeholdersOf(words.flat()).some((placeholder) => placeholder.isEmpty(x));
    const words = this.groups.flatMap((group) => (isLeftOut(group) ? [] : group.words));
    return [...this.declaration.command, ...words.map((segments) => fillPlaceholders(segments, x))];
  }

  files(x: Genes): ProgramFile[] {
    return this.templates.map((template) => template.fill(x));
  }

  /** Gives the genes that reach the program only on its standard input, if others reach it by placeholders. */
  unusedGenes(): string[] {
    const segments = [
      ...this.groups.flatMap(({ words }) => words.flat()),
      ...this.templates.flatMap((t) => t.segments),
    ];
    const used = new Set(placeholdersOf(segments).flatMap(({ genes }) => genes));
    if (used.size === 0 && this.templates.length === 0) return [];
    return geneNames(this.space).filter((_, gene) => !used.has(gene));
  }

  private parseArgument(word: string, field: string): Segment[] {
    const segments = parsePlaceholders(word, this.space, { placeOf: () => field });
    const placeholders = placeholdersOf(segments);
    if (placeholders.length > 0 && this.declaration.persistent) {
      throw new InputError(`${field} is ${show(word)}, but a persistent program gets its arguments before any genome`);
    }
    for (const { value } of placeholders.flatMap((placeholder) => placeholder.extremes())) {
      if (typeof value === "string" && value.includes("\0"))
        throw new InputError(`${field} may get ${show(value)}, but an argument cannot hold a NUL character`);
    }
    return segments;
  }
}
