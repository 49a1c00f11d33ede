// This file turns a sheet of an Excel workbook into CSV, which is then read like any other table.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { deserialize } from "node:v8";
import { InputError, messageOf, oneOf, show } from "../../src/errors.js";
import { MAX_DATA_BYTES, readDataFile } from "./file.js";
import { keyOf } from "./layout.js";
import { isNumeral, markOf } from "./numeral.js";

const require = createRequire(import.meta.url);

type Cell = string | number | boolean | Date | null;

interface Sheet {
  sheet: string;
  data: Cell[][];
}

const NAMED_SHEET = /^(.*\.xls[xm])#(.+)$/is;
/** Pictures, charts and pivot tables are never unpacked. */
const NEEDED_PART = /^xl\/(?:_rels\/|worksheets\/)?[^/]+\.(?:xml|rels)$/;
const HEAP_MB = 2048;
const CELL = /<((?:\w+:)?)c\b([^>]*?)(?<!\/)>(.*?)<\/\1c>/gs;
const FORMULA = /<(?:\w+:)?f\b[^>]*?(?:\/>|>([^<]*))/;

/** The library is asynchronous, and a problem reads its tables at once. A process of its own also bounds its memory. */
const READER = `require(process.argv[1])(require("node:fs").readFileSync(0), { trim: false }).then(
  (sheets) => process.stdout.write(require("node:v8").serialize(sheets)),
  (error) => process.stdout.write(require("node:v8").serialize(String(error.message))),
);`;

function isWorkbook(bytes: Uint8Array): boolean {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return buffer.toString("latin1", 0, 4) === "PK\x03\x04" && buffer.includes("xl/workbook.xml");
}

/** Reads a file that holds a table. A workbook gives one sheet as CSV: that named after a #, or the only one with a table. */
export function readTableFile(path: string, shownAs: string, mostBytes?: number): Uint8Array {
  const [, file = path, sheet] = (!existsSync(path) && NAMED_SHEET.exec(path)) || [];
  const bytes = readDataFile(file, shownAs, mostBytes);
  return isWorkbook(bytes) ? Buffer.from(sheetAsCsv(bytes, shownAs, sheet)) : bytes;
}

function sheetAsCsv(bytes: Uint8Array, file: string, wanted: string | undefined): string {
  const parts = unzip(bytes, file);
  const tags = Buffer.from(parts["xl/workbook.xml"] ?? [])
    .toString()
    .match(/<(?:\w+:)?sheet\s[^>]*>/g);
  const hidden = (tags ?? []).map((tag) => /\bstate=["'](?:hidden|veryHidden)/.test(tag));
  const sheets = readSheets(parts, file);
  const visible = sheets.length === hidden.length ? sheets.filter((_, i) => !hidden[i]) : sheets;
  return csvOf((wanted === undefined ? onlyTable(visible, file) : namedSheet(sheets, wanted, file)).data);
}

function unzip(bytes: Uint8Array, file: string): Record<string, Uint8Array> {
  const { unzipSync }: typeof import("fflate") = require("fflate");
  let total = 0;
  try {
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (NEEDED_PART.test(name)) total += originalSize;
        return false;
      },
    });
    if (total <= MAX_DATA_BYTES) return unzipSync(bytes, { filter: ({ name }) => NEEDED_PART.test(name) });
  } catch (cause) {
    throw damaged(file, messageOf(cause));
  }
  const [size, most] = [total, MAX_DATA_BYTES].map((count) => Math.ceil(count / 2 ** 20));
  throw new InputError(
    `${file} unpacks to ${size} MB, but a data file must be at most ${most} MB: save the sheet as CSV`,
  );
}

function readSheets(parts: Record<string, Uint8Array>, file: string): Sheet[] {
  const { zipSync }: typeof import("fflate") = require("fflate");
  const spelled = Object.entries(parts).map(([name, bytes]) => {
    if (!name.startsWith("xl/worksheets/")) return [name, bytes];
    const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    if (!/worksheet>\s*$/.test(xml.slice(-1000))) throw damaged(file, "a sheet breaks off");
    return [name, Buffer.from(xml.replace(CELL, spellOut), "latin1")];
  });
  const flags = [`--max-old-space-size=${HEAP_MB}`, "-e", READER, require.resolve("read-excel-file/node")];
  const { status, stdout } = spawnSync(process.execPath, flags, {
    input: zipSync(Object.fromEntries(spelled), { level: 0 }),
    maxBuffer: 2 * MAX_DATA_BYTES,
    env: { ...process.env, NODE_OPTIONS: undefined },
  });
  if (status !== 0) throw new InputError(`${file} has more cells than can be read: save the sheet as CSV`);
  const answer: Sheet[] | string = deserialize(stdout);
  if (typeof answer === "string") throw damaged(file, answer);
  return answer;
}

/**
 * Turns an error such as #N/A, and a formula that was never computed, into text. The library would give an empty cell,
 * and a row of those would be skipped in silence.
 */
function spellOut(cell: string, prefix: string, attributes: string, content: string): string {
  const value = /<(?:\w+:)?v>([^<]+)/.exec(content)?.[1];
  const formula = value === undefined && !/\bt=["'](?:str|inlineStr)/.test(attributes) && FORMULA.exec(content);
  if (!formula && !/\bt=["']e["']/.test(attributes)) return cell;
  const text = formula ? `=${formula[1] ?? "a formula"} (never computed)` : (value ?? "#N/A");
  return `<${prefix}c${attributes.replace(/\st=["']\w+["']/, "")} t="str"><${prefix}v>${text}</${prefix}v></${prefix}c>`;
}

function damaged(file: string, why: string): InputError {
  return new InputError(`${file} is a workbook that cannot be read (${why.slice(0, 200)}): save it again, or as CSV`);
}

function namedSheet(sheets: Sheet[], wanted: string, file: string): Sheet {
  const found = sheets.find(({ sheet }) => keyOf(sheet) === keyOf(wanted));
  if (found) return found;
  throw new InputError(`${file} has no sheet ${show(wanted)}: use ${oneOf(sheets.map(({ sheet }) => sheet))}`);
}

/** A cover or a page of notes beside the data has hardly any numbers. */
function onlyTable(sheets: Sheet[], file: string): Sheet {
  const isNumber = (cell: Cell): boolean => typeof cell === "number" || (typeof cell === "string" && isNumeral(cell));
  const filled = sheets.filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  const numeric = filled.filter(({ data }) => data.filter((row) => row.some(isNumber)).length > 1);
  const tables = numeric.length > 0 ? numeric : filled;
  if (tables.length <= 1) return tables[0] ?? { sheet: "", data: [] };
  const names = tables.map(({ sheet }) => sheet);
  throw new InputError(
    `${file} has several tables, so the path must name the sheet ${oneOf(names)} after a #, as in ${show(`${file.split(" ").at(-1)}#${names[0]}`)}`,
  );
}

function csvOf(rows: Cell[][]): string {
  const hasComma = (cell: Cell): boolean => typeof cell === "string" && cell.includes(",") && isNumeral(cell.trim());
  const commas = rows.some((row) => row.some(hasComma));
  const textOf = (cell: Cell): string => {
    if (cell instanceof Date) return dateText(cell);
    if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
    // Beside text with a decimal comma, the number 1.234 would be taken for a thousand and more.
    if (typeof cell === "number") return commas && markOf(String(cell)) === "either" ? `${cell}0` : String(cell);
    return cell && /[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : (cell ?? "");
  };
  return rows.map((row) => `${row.map(textOf).join(",")}\n`).join("");
}

function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return "#VALUE!";
  // A time is kept as a fraction of a day, which is not exact.
  return new Date(Math.round(date.getTime() / 10) * 10).toISOString().replace(/T00:00:00\.000Z|(?:\.000)?Z/, "");
}
