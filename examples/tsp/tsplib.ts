// Reads a symmetric travelling-salesman problem in the TSPLIB format.
import { InputError } from "atoll-ga";
import { type Cities, METRICS, type Point, radians } from "./distances.js";
import { type Entry, quoted, splitSections } from "./sections.js";

/** Every worker holds all the distances, which at this size take 200 MB. */
const MOST_CITIES = 5000;

/** The cells that each format lists, row by row. A triangle by columns is the other triangle by rows. */
const FORMATS: Record<string, (row: number, column: number) => boolean> = {
  FULL_MATRIX: () => true,
  UPPER_ROW: (row, column) => column > row,
  LOWER_ROW: (row, column) => column < row,
  UPPER_DIAG_ROW: (row, column) => column >= row,
  LOWER_DIAG_ROW: (row, column) => column <= row,
  UPPER_COL: (row, column) => column < row,
  LOWER_COL: (row, column) => column > row,
  UPPER_DIAG_COL: (row, column) => column <= row,
  LOWER_DIAG_COL: (row, column) => column >= row,
};

type Refusal = (line: number, reason: string) => InputError;

/** `file` is what messages call the text. */
export function readTsplib(text: string, file: string): Cities {
  const entries = splitSections(text, file);
  const refusal: Refusal = (line, reason) => new InputError(`${file} line ${line}: ${reason}`);
  function entry(key: string): Entry {
    const found = entries.get(key);
    if (found) return found;
    throw new InputError(`${file} has no ${key}, which this TSPLIB file needs`);
  }
  function choice(key: string, choices: string[]): string {
    const { line, value } = entry(key);
    if (choices.includes(value)) return value;
    throw refusal(line, `${key} is ${quoted(value)}, but must be one of ${choices.join(", ")}`);
  }

  const { line, value } = entry("DIMENSION");
  const count = Number(value);
  if (!/^\d+$/.test(value) || count < 3 || count > MOST_CITIES) {
    throw refusal(line, `DIMENSION is ${quoted(value)}, but must be a whole number from 3 to ${MOST_CITIES}`);
  }
  const type = choice("EDGE_WEIGHT_TYPE", [...Object.keys(METRICS), "EXPLICIT"]);
  if (type === "EXPLICIT") {
    const format = choice("EDGE_WEIGHT_FORMAT", Object.keys(FORMATS));
    return { count, distances: readMatrix(entry("EDGE_WEIGHT_SECTION"), count, format, refusal) };
  }
  const unused = entries.get("EDGE_WEIGHT_SECTION");
  if (unused) throw refusal(unused.line, `distances are listed, so EDGE_WEIGHT_TYPE must be EXPLICIT, not ${type}`);

  const points = readPoints(entry("NODE_COORD_SECTION"), count, type, refusal);
  const distances = new Float64Array(count * count);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++)
      distances[a * count + b] = distances[b * count + a] = METRICS[type](points[a], points[b]);
  }
  const degrees = (angle: number): number => (radians(angle) * 180) / Math.PI;
  // GEO gives the latitude first.
  const places = type === "GEO" ? points.map(([north, east]): Point => [degrees(east), degrees(north)]) : points;
  return { count, distances, places };
}

function readPoints(section: Entry, count: number, type: string, refusal: Refusal): Point[] {
  const points = new Array<Point>(count);
  for (const { line, numbers } of section.rows) {
    const [city, x, y] = numbers;
    if (numbers.length !== 3)
      throw refusal(line, `a city has ${numbers.length} numbers, but must have its own, x and y`);
    if (!Number.isInteger(city) || city < 1 || city > count) {
      throw refusal(line, `a city is numbered ${city}, but must be from 1 to the DIMENSION, ${count}`);
    }
    if (points[city - 1]) throw refusal(line, `city ${city} is given a second time`);
    if (type === "GEO" && (Math.abs(x) > 90 || Math.abs(y) > 360)) {
      throw refusal(line, `city ${city} is at ${x} ${y}, but GEO needs a latitude and then a longitude`);
    }
    points[city - 1] = [x, y];
  }
  if (section.rows.length === count) return points;
  throw refusal(section.line, `the section has ${section.rows.length} cities, but DIMENSION is ${count}`);
}

function readMatrix(section: Entry, count: number, format: string, refusal: Refusal): Float64Array {
  const listed = FORMATS[format];
  const weights = section.rows.flatMap((row) => row.numbers);
  const lines = section.rows.flatMap((row) => row.numbers.map(() => row.line));
  const full = format === "FULL_MATRIX";
  const needed = full ? count * count : (count * (listed(0, 0) ? count + 1 : count - 1)) / 2;
  if (weights.length !== needed) {
    throw refusal(section.line, `the section has ${weights.length} numbers, but ${format} of ${count} has ${needed}`);
  }
  const distances = new Float64Array(count * count);
  for (let a = 0, next = 0; a < count; a++) {
    for (let b = 0; b < count; b++) {
      if (!listed(a, b)) continue;
      const [weight, line, back] = [weights[next], lines[next++], distances[b * count + a]];
      if (a === b) continue;
      if (weight < 0) throw refusal(line, `a distance is ${weight}, but must be at least 0`);
      if (full && b < a && weight !== back) {
        throw refusal(line, `city ${a + 1} to ${b + 1} is ${weight}, but must equal the way back, ${back}`);
      }
      distances[a * count + b] = distances[b * count + a] = weight;
    }
  }
  return distances;
}
