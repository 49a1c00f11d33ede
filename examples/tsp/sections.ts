// Splits a TSPLIB file into its keywords and its sections of numbers, and keeps the line of each.
import { InputError } from "atoll-ga";

export interface Row {
  line: number;
  numbers: number[];
}

export interface Entry {
  line: number;
  /** What follows a keyword, in upper case. */
  value: string;
  /** What follows the name of a section. */
  rows: Row[];
}

const REMARKS = ["NAME", "COMMENT", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE"];
const KEYWORDS = [...REMARKS, "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"];
const SECTIONS = ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"];
const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

export function splitSections(text: string, file: string): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  let rows: Row[] | undefined;
  let ended = false;
  for (const [i, source] of text.split(/\r\n?|\n/).entries()) {
    const [line, content] = [i + 1, source.trim()];
    const refusal = (reason: string) => new InputError(`${file} line ${line}: ${reason}`);
    if (content === "" || content.startsWith("#")) continue;
    const [, key = "", value = ""] = /^([A-Z_]+)\s*:?\s*(.*)$/.exec(content.toUpperCase()) ?? [];
    if (key === "EOF") {
      ended = true;
    } else if (ended) {
      throw refusal(`${quoted(content)} comes after EOF, which must be the end`);
    } else if (KEYWORDS.includes(key) || SECTIONS.includes(key)) {
      if (entries.has(key) && !REMARKS.includes(key)) throw refusal(`${key} is given a second time`);
      if (key === "TYPE" && !/^TSP\b/.test(value)) throw refusal(`TYPE is ${quoted(value)}, but must be TSP`);
      if (SECTIONS.includes(key) && value !== "") throw refusal(`${key} must be alone on its line`);
      rows = SECTIONS.includes(key) ? [] : undefined;
      entries.set(key, { line, value, rows: rows ?? [] });
    } else if (key.endsWith("_SECTION")) {
      throw refusal(`${key} is not supported, only ${SECTIONS.join(", ")}`);
    } else if (rows) {
      const words = content.split(/\s+/);
      const odd = words.find((word) => !NUMBER.test(word) || !(Math.abs(Number(word)) < 1e15));
      if (odd !== undefined) throw refusal(`${quoted(odd)} is not a number such as 12.5, below 1e15`);
      rows.push({ line, numbers: words.map(Number) });
    } else {
      throw refusal(`${quoted(content)} is not a TSPLIB keyword, such as DIMENSION or NODE_COORD_SECTION`);
    }
  }
  return entries;
}

export const quoted = (text: string): string => JSON.stringify(text.slice(0, 40));
