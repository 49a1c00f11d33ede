import type { RunRecord } from "../../cluster/store/record.js";
import { DECLARATIONS, type Declaration } from "../../src/settings/declarations.js";
import { flagOf, printable } from "../text.js";

/**
 * Gives the POSIX shell command that repeats the result. Workers and mode do not change a result, so they are left out.
 */
export function repeatCommand({ file, given, limits }: RunRecord, seed: number): string {
  const pairs = (flag: string, values: Record<string, unknown> = {}): string[] =>
    Object.entries(values).flatMap(([name, value]) => [flag, `${name}=${spell(value)}`]);
  const settings = Object.entries({ seed, ...given?.settings, ...limits }).flatMap(([name, value]) =>
    settingWords(name, value),
  );
  const path = file.startsWith("-") ? `./${file}` : file;
  const words = [
    "atoll",
    "run",
    path,
    ...pairs("--data", given?.data),
    ...pairs("--param", given?.params),
    ...settings,
  ];
  return words.map(quote).join(" ");
}

function settingWords(name: string, value: unknown): string[] {
  const flag = flagOf(name);
  const { placeholder = "[]" } = (DECLARATIONS as Record<string, Declaration>)[name] ?? {};
  if (value === undefined) return [];
  if (value === true) return [flag];
  if (value !== false && value !== null) return [flag, spell(value)];
  return placeholder.startsWith("[") ? [`--no-${flag.slice(2)}`] : [flag, "off"];
}

function spell(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

function quote(word: string): string {
  if (/^[\w.,:/@%+-][\w.,:/@%+=-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // A control character would not survive the page and the clipboard.
  return `$'${printable(word.replace(/['\\]/g, "\\$&"))}'`;
}
