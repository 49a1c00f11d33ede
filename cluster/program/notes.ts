// This file tells a user who checks one evaluation what a declaration may do, but is more often a mistake.
import { posix } from "node:path";
import { show } from "../../src/errors.js";
import type { OutputSource, ProgramFile } from "./declaration.js";
import { MAX_OUTPUT_BYTES, quoteLogs } from "./logs.js";
import { nameOf } from "./paths.js";
import { decodeOutput, type Reading } from "./read.js";
import type { Trial } from "./workplace.js";

const MOST_NAMED = 10;
const SHELL_WORD = /^(?:[12&]?>.*|<.*|\|\|?|&&?)$/;
const NOT_FOUND = /no such file|not found|(?:cannot|can't|could not|unable to) (?:find|open)|no module named/i;

export function notesOn(trial: Trial, files: ProgramFile[]): string[] {
  const { program, readings, fault } = trial;
  const { command, read } = program.declaration;
  const unused = program.inputs.unusedGenes();
  const notes = [
    unused.length > 0 && `No placeholder names ${listed(unused)}, which the program gets only on standard input.`,
    command.some((word) => /\{\{.+\}\}/.test(word)) &&
      "Placeholders are not filled in within command. Put such arguments in args.",
    unfilledTemplate(trial),
    ...(program.reader?.takeWarnings() ?? []),
    ...readings.map((reading, i) =>
      reading.value === undefined ? nearMiss(trial, read[i]) : noExponent(reading, read[i]),
    ),
    fault && (shellSyntax(trial) ?? missingFile(trial, files)),
  ];
  return notes.filter((note) => typeof note === "string");
}

function listed(names: string[]): string {
  return `${names.slice(0, MOST_NAMED).join(", ")}${names.length > MOST_NAMED ? " and others" : ""}`;
}

function unfilledTemplate({ program, command }: Trial): string | undefined {
  const { templates } = program.declaration;
  const words = command.map(nameOf);
  const isWritten = (path: string): boolean => templates.some(([name]) => name === nameOf(path));
  const [name, path] = templates.find(([, source]) => words.includes(nameOf(source)) && !isWritten(source)) ?? [];
  return path && `The program is given the template ${path}, which is not filled in. Give it ${name} instead.`;
}

function shellSyntax({ command }: Trial): string | undefined {
  const operator = command.find((word) => SHELL_WORD.test(word));
  if (operator) {
    const advice = 'Leave "file" out of read to use standard output, or make the command ["sh", "-c", "..."].';
    return `No shell is used, so the program gets ${show(operator)} as an argument. ${advice}`;
  }
  const joined = command.find((word) => /^--?[\w-]+ /.test(word));
  return joined && `The program gets ${show(joined)} as one argument. Make each argument its own item.`;
}

function missingFile({ logs }: Trial, files: ProgramFile[]): string | undefined {
  if (!logs || !NOT_FOUND.test(quoteLogs(logs, ""))) return undefined;
  const names = files.map(({ name }) => name).filter((name) => posix.dirname(name) === ".");
  const held = names.length > 0 ? `only ${listed(names)}` : "nothing";
  return `The program began in a folder that held ${held}. List in files whatever else it reads.`;
}

/** Programs pad their numbers and change the case of names, which is easily overlooked. */
function nearMiss({ folder, logs }: Trial, { name, file, pattern }: OutputSource): string | undefined {
  const bytes = file === undefined ? logs?.stdout.end(MAX_OUTPUT_BYTES) : folder.read(file);
  if (!Buffer.isBuffer(bytes)) return undefined;
  const text = decodeOutput(bytes);
  // Escapes and classes are matched too, so that they are left alone.
  const spaced = pattern.source.replace(/\\.|\[(?:\\.|[^\]])*\]|( +(?:[*+?]|\{[\d,]+\})?)/g, (token, spaces) =>
    spaces ? "\\s*" : token,
  );
  const flags = pattern.flags.replace(/[gi]/g, "");
  if (new RegExp(spaced, pattern.ignoreCase ? `${flags}i` : flags).test(text))
    return `The pattern of ${name} would match with any spacing, as ${JSON.stringify(spaced)}.`;
  if (!new RegExp(spaced, `${flags}i`).test(text)) return undefined;
  return `The pattern of ${name} would match in any case, as ${JSON.stringify(`(?i)${spaced}`)}.`;
}

/** Many programs print an exponent only for small and large values, which one evaluation may not show. */
function noExponent({ value, text = "" }: Reading, { name, pattern }: OutputSource): string | undefined {
  const lastIn = (line: string) => [...line.matchAll(pattern)].at(-1);
  const [start, end] = lastIn(text)?.indices?.[1] ?? [0, 0];
  const isDecimal = typeof value === "number" && /^[+-]?\d*\.\d+$/.test(text.slice(start, end));
  // A pattern that counts characters is for a field of fixed width, and one that is cut has had its warning.
  if (!isDecimal || /\{\d/.test(pattern.source) || /^[ed][+-]?\d/i.test(text.slice(end))) return undefined;
  const reads = (number: string): boolean => lastIn(text.slice(0, start) + number + text.slice(end))?.[1] === number;
  if (["1.5e-05", "1.5E-05", "1.5D-05"].some(reads)) return undefined;
  return `The pattern of ${name} would not read all of a number such as 1.5e-05. The group (\\S+) takes any number.`;
}
