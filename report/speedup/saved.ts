import { readFileSync } from "node:fs";
import { parse } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { badValue, InputError, messageOf, show } from "../../src/errors.js";
import { htmlOf, isOurs } from "../html.js";
import { writeWhole } from "../write.js";
import { FIRST_COLUMNS, toCsv } from "./csv.js";
import { cellsLeft } from "./design.js";
import { type Design, type SpeedupReport, type StudyRecord, studyRecord } from "./format.js";
import type { StudyOptions } from "./options.js";
import { speedupPage } from "./page.js";

export interface StudyFiles {
  json: string;
  csv: string;
  html: string;
}

export function filesOf({ out, file, paper }: StudyOptions): StudyFiles {
  const usual = file === undefined ? `speedup${paper ? "-paper" : ""}` : `speedup-${parse(file).name}`;
  const stem = out?.replace(/\.(json|csv|html)$/i, "") ?? usual;
  if (/(^|[/\\])\.{0,2}$/.test(stem)) throw badValue("--out", out, "a file's path, such as results/speedup");
  return { json: `${stem}.json`, csv: `${stem}.csv`, html: `${stem}.html` };
}

/** Loads the study to continue, if there is one. It throws if saving would overwrite or mix in anything else. */
export function loadStudy(files: StudyFiles, design: Design, fresh = false): StudyRecord | undefined {
  const [json, csv] = [readIfThere(files.json), readIfThere(files.csv)];
  const foreign = (path: string): InputError =>
    new InputError(
      `${path} is there already, and is no study that this atoll can read: move it, or give another --out`,
    );
  const refusal = (why: string): InputError =>
    new InputError(`${why}: give another --out to keep it, or --fresh to replace it`);
  const saved = json === undefined ? undefined : parseStudy(json);
  if (json !== undefined && !saved) throw foreign(files.json);
  if (csv !== undefined && !saved && !csv.startsWith(FIRST_COLUMNS)) throw foreign(files.csv);
  const html = readIfThere(files.html);
  if (html !== undefined && !isOurs(html)) throw foreign(files.html);
  if (fresh) return undefined;
  if (csv !== undefined && !saved) throw refusal(`${files.csv} holds a study, but ${files.json} is gone`);
  if (!saved?.runs.length) return undefined;
  const change = difference(saved.design, JSON.parse(JSON.stringify(design)));
  if (change) throw refusal(`${files.json} holds a study of another design (${change})`);
  // A complete study measures nothing more, so it opens whichever version it timed.
  if (saved.design.autoVersion !== design.autoVersion && cellsLeft(saved.design, saved.runs).length > 0) {
    const versions = `version ${saved.design.autoVersion ?? 1} of "auto", and this atoll has version ${design.autoVersion}`;
    throw refusal(`${files.json} holds times of ${versions}, which searches differently`);
  }
  return saved;
}

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw new InputError(`${path} cannot be used (${messageOf(error)}): give another --out`);
  }
}

function parseStudy(text: string): StudyRecord | undefined {
  try {
    return studyRecord.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function difference(saved: Design, asked: Design): string | undefined {
  const flat = ({ settings, digest, autoVersion, ...rest }: Design): Record<string, unknown> => ({
    ...rest,
    ...settings,
  });
  const [was, is] = [flat(saved), flat(asked)];
  const name = Object.keys({ ...was, ...is }).find((key) => !isDeepStrictEqual(was[key], is[key]));
  const spell = (value: unknown): string => (value === undefined ? "not given" : show(value));
  if (name) return `${name}: ${spell(was[name])} there, ${spell(is[name])} here`;
  return saved.digest === asked.digest ? undefined : "the problem's code or data has changed";
}

export function saveStudy(files: StudyFiles, report: SpeedupReport): void {
  // The JSON goes first: it is what a study continues from.
  writeWhole(files.json, `${JSON.stringify(report, null, 2)}\n`);
  writeWhole(files.csv, toCsv(report));
  writeWhole(files.html, htmlOf(speedupPage(report)).html);
}
