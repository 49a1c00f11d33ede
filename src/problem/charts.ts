import { badValue, InputError, isList, oneOf } from "../errors.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";

/**
 * A series is pairs of `x` and `y`. "lines" go from left to right, and a "path" in the order given, on axes of one
 * scale.
 */
export interface Series {
  kind: "bars" | "lines" | "points" | "path";
  /** The `x` values are numbers or names, and of one kind throughout a chart. */
  x: readonly number[] | readonly string[];
  /** A `y` of null, or a number that is not finite, leaves a gap. */
  y: readonly (number | null)[];
  /** The label names the series in the legend. */
  label?: string;
}

/** Rules are dashed lines across the chart: upright at each `x`, and level at each `y`. */
export interface Rules {
  kind: "rules";
  x?: readonly number[] | readonly string[];
  y?: readonly number[];
  label?: string;
}

/** A chart is plain data that a problem makes. Later marks are drawn over earlier ones. */
export interface Chart {
  title: string;
  xLabel?: string;
  yLabel?: string;
  marks: readonly (Series | Rules)[];
}

const KINDS = ["bars", "lines", "points", "path", "rules"];
const MOST_CHARTS = 12;
const MOST_MARKS = 12;
const LONGEST_TEXT = 200;
/** Charts travel with the result, and go into a report that should stay small. This size is about 15,000 pairs. */
const MOST_CHARACTERS = 500_000;

/** Checks what a problem's `charts` returned, and gives it as JSON. */
export function chartsAsJson(value: unknown): string {
  const charts = listOf("charts(x)", value, MOST_CHARTS, "charts").map((chart, i) => checkChart(`charts[${i}]`, chart));
  const json = JSON.stringify(charts);
  if (json.length <= MOST_CHARACTERS) return json;
  throw new InputError(`the charts take ${json.length} characters as JSON, but may take ${MOST_CHARACTERS}: thin them`);
}

function checkChart(field: string, chart: unknown): Chart {
  if (!isRecord(chart)) throw badValue(field, chart, "an object with a title and marks");
  refuseUnknownFields(field, chart, ["title", "xLabel", "yLabel", "marks"], { x: "xLabel", y: "yLabel" });
  const marks = listOf(`${field}.marks`, chart.marks, MOST_MARKS, "marks").map((mark, i) =>
    checkMark(`${field}.marks[${i}]`, mark),
  );
  if (new Set(marks.flatMap(({ x = [] }) => x.map((value) => typeof value))).size > 1) {
    throw new InputError(`${field} has both numbers and names for x, but must have only one of the two`);
  }
  return {
    title: text(`${field}.title`, chart.title),
    xLabel: optionalText(`${field}.xLabel`, chart.xLabel),
    yLabel: optionalText(`${field}.yLabel`, chart.yLabel),
    marks,
  };
}

function checkMark(field: string, mark: unknown): Series | Rules {
  if (!isRecord(mark)) throw badValue(field, mark, "an object with a kind, x and y");
  refuseUnknownFields(field, mark, ["kind", "x", "y", "label"], { type: "kind", name: "label" });
  const { kind } = mark;
  if (!KINDS.includes(kind as string)) throw badValue(`${field}.kind`, kind, oneOf(KINDS));
  const values = (axis: "x" | "y"): unknown[] =>
    listOf(`${field}.${axis}`, mark[axis] ?? (kind === "rules" ? [] : undefined), MOST_CHARACTERS, "values");
  const x = values("x").map((value, i) => {
    if (typeof value === "string") return text(`${field}.x[${i}]`, value);
    if (Number.isFinite(value)) return value;
    throw badValue(`${field}.x[${i}]`, value, "a finite number or a name");
  });
  const y = values("y").map((value, i) => {
    if (value === null || typeof value === "number") return value;
    throw badValue(`${field}.y[${i}]`, value, "a number or null");
  });
  if (kind !== "rules" && x.length !== y.length) {
    throw new InputError(`${field} has ${x.length} values of x and ${y.length} of y, but must have as many of each`);
  }
  return { kind, x, y, label: optionalText(`${field}.label`, mark.label) } as Series | Rules;
}

function listOf(field: string, value: unknown, most: number, what: string): unknown[] {
  if (isList(value) && value.length <= most) return Array.from(value);
  throw badValue(field, value, `a list of at most ${most} ${what}`);
}

function text(field: string, value: unknown): string {
  if (typeof value === "string") return value.slice(0, LONGEST_TEXT);
  throw badValue(field, value, "a string");
}

function optionalText(field: string, value: unknown): string | undefined {
  return value === undefined ? undefined : text(field, value);
}
