import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseTable } from "../../../cluster/data/table.js";
import { InputError } from "../../../src/errors.js";
import type { Table } from "../../../src/problem/input.js";

const read = (text: string): Table => parseTable(Buffer.from(text), "t.csv");
const CLEAN = "year,rate\n2001,1.5\n2002,-2\n2003,1234.25\n";
const GERMAN = "year;rate\n2001;1,5\n2002;-2\n2003;1.234,25\n";
const SINGLE = "rate\n1.5\n-2\n1234.25\n";

describe("the numbers are those of the clean file", () => {
  test.each([
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["semicolons and decimal commas", GERMAN],
    ["a sep= line", `sep=|\n${CLEAN.replaceAll(",", "|")}`],
    ["old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["doubled line ends", CLEAN.replaceAll("\n", "\r\r\n")],
    ["no last line end", CLEAN.trim()],
    ["quotes", CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ["quoted thousands", CLEAN.replace("1234.25", '"1,234.25"')],
    ["a typographic minus", CLEAN.replace("-", "\u2212")],
    ["blank rows", `\n${CLEAN.replaceAll("\n", "\n,\n \n")}`],
    ["trailing empty columns", CLEAN.replaceAll("\n", ",,\n")],
    ["a header in capitals with stray spaces", CLEAN.replace("rate", " RA TE ")],
    ["a title", `Rates\n${CLEAN}`],
    ["a title that is a column's name", `Rate,\n${CLEAN}`],
    ["a title with a comma", `Rates, by year\n${CLEAN}`],
    ["a title with a year", `Rates, 2003\n${CLEAN}`],
    ["a title with commas above semicolons", `Rates, yearly, final\n${GERMAN}`],
    ["a title with a comma above quoted cells", `Rates, yearly\n${GERMAN.replace(/[^;\n]+/g, '"$&"')}`],
    ["export details", `Source,Bank\nYear,2004\n\n${CLEAN}`],
    ["comments above", `# made,2004\n# by, us\n${CLEAN}`],
    ["NumPy's header", `# ${CLEAN}`],
    ["a single column", SINGLE],
    ["a single column of decimal commas", SINGLE.replaceAll(".", ",")],
    ["a single column below a title", `Rates, by year\n\n${SINGLE}`],
    ["pandas' row labels", ",rate\n0,1.5\n1,-2\n2,1234.25\n"],
    ["R's row labels", '"rate"\t"n"\n"a"\t1.5\t1\n"b"\t-2\t1\n"c"\t1234.25\t1\n'],
    ["R's row labels beside one column", '"rate"\n"1",1.5\n"2",-2\n"3",1234.25\n'],
    ["semicolons in another column", "rate,tags\n1.5,a;b\n-2,c;d\n1234.25,e;f\n"],
    ["a gap in another column", CLEAN.replace("2001", "n/a")],
  ])("with %s", (_, text) => {
    expect(read(text).numbers("rate")).toEqual([1.5, -2, 1234.25]);
  });
});

test.each([
  [" a , b ,,\n1,2,,\n", ["a", "b"]],
  [",a\n0,1\n", ["", "a"]],
  [",,\n,a,b\n,1,2\n", ["a", "b"]],
  [",0,1\n0,5.5,6\n1,7,8\n", ["", "0", "1"]],
  ["country,2019,2020\nPeru,1,2\nChad,3,4\n", ["country", "2019", "2020"]],
  ["name,city\n\nAnn,Oslo\nBo,Rome\n", ["name", "city"]],
  ["A\nB\nC\nD\nE\nsite,Na\nx,1\n", ["site", "Na"]],
  ["People\n\nname,city\nAnn,Oslo\n", ["name", "city"]],
  ["name,score\nAnn,absent\nBo,3\nCy,4\n", ["name", "score"]],
])("the header of %j is %j", (text, columns) => {
  expect(read(text).columns).toEqual(columns);
});

test.each([
  ["a,b\n1.234,1\n", 1.234],
  ["a;b\n1.234;0,5\n", 1234],
  ["a;b\n1.234;0.5\n", 1.234],
  ["a;b\n1,234;1\n0,5;1\n", 1.234],
  ['a,b\n"1,234",0.5\n', 1234],
  ["a;b\n1 234;1\n", 1234],
])("the rest of %j settles its first number as %d", (text, value) => {
  expect(read(text).numbers("a")[0]).toBe(value);
});

test.each(["n/a", "NaN", "Infinity", "0x1F", "1_000", "5%", "(-5)", "-5-", "1.2.3", "1e", "12 34"])(
  "%j is not a number",
  (cell) => {
    const table = read(`Title\n\nk,a\n"x\ny",1\nz,${cell}\nw,2\n`);
    expect(() => table.numbers("a")).toThrow(`t.csv line 6, column "a": "${cell}" is not a number`);
  },
);

test.each([
  ["an empty cell", "k,a\n1,\n2,3\n", 'line 2, column "a": "" is not a number'],
  ["a missing value in a single column", 'a\n1\n""\n2\n', 'line 3, column "a": ""'],
  ["an overflow", "a\n1e999\n", "is too large"],
  ["an underflow", "a\n1e-999\n", "is too small"],
  ["an unsettled mark", "k;a\n1;1.234\n", 'line 2, column "a": "1.234" could be 1.234 or 1234'],
  ["an unsettled quoted comma", 'k,a\n1,"1,234"\n', "could be 1234 or 1.234"],
  ["a mix of marks", "k;a\n1;1.5\n2;2,5\n", 'line 3, column "a": "2,5" has another decimal mark than "1.5" on line 2'],
  ["a duplicate column", "a,b,a\n1,2,3\n", 'line 1, columns 1 and 3: both are named "a"'],
  ["a short row", "a,b\n1,2\n3\n4,5\n", "line 3 has 1 cell"],
  ["decimal commas between commas", "k,a\n1,2,5\n2,3,5\n", "line 2 has 3 cells"],
  ["an unclosed quote", 'k,a\n"x,1\n"y",2\n', "line 2 opens a quote"],
  ["a file without a header", "1,2\n3,4\n", "line 1 holds values"],
  ["labelled rows without a header", "Ann,2\nBo,4\n", "line 1 holds values"],
  ["a first row of missing values without a header", "Ann,NA\nBo,4\nCy,5\n", "line 1 holds values"],
  ["a title without a header", "a\n1,2,3\n4,5,6\n", "line 2 holds values"],
  ["a header that may be a title", "a\nSmith,Jo\nDoe,Al\n", "line 1 could be a title or a header"],
  ["a header of two rows", "Who,What\nk,a\n1,2\n3,4\n", "it is on line 2 and not in the header on line 1"],
  ["a row of units", "k,a\ns,kg\n1,2\n3,4\n", 'line 2, column "a": "kg" is not a number'],
  ["a second table", "k,a\n1,2\n\nk,a\n3,4\n5,6\n", 'line 4, column "a"'],
  ["a totals row", "k,a\nx,2\ny,3\nTotal,5\n", "sums up the others"],
  ["a row commented out", "k,a\n1,2\n#2,3\n3,4\n", "line 3 is a comment"],
  ["a header alone", "k,a\n", "no rows of data"],
  ["an empty file", "\n", "t.csv is empty"],
  ["a web page", "<!DOCTYPE html>\n<p>Not found", "is HTML"],
])("%s cannot be read, and the message says why", (_, text, message) => {
  expect(() => read(text).numbers("a")).toThrow(message);
});

test.each([
  [",", ";\n;a\n;"],
  [",", "\t\na\t\n\t"],
  [",", "a;b\nc;d\ne;f\ng;h"],
  [";", "a,b\nc,d\ne,f\ng,h"],
])("between %j, the lines of the quoted cell %j are not taken for rows", (separator, cell) => {
  const table = read(`x${separator}name\n0${separator}"${cell}"`);
  expect([table.numbers("x"), table.strings("name")]).toEqual([[0], [cell.trim()]]);
});

test("a company called Total is data", () => {
  expect(read("firm,a\nBP,2\nEni,3\nTotal,9\n").numbers("a")).toEqual([2, 3, 9]);
});

test("an unknown column gets a suggestion, or else the list", () => {
  expect(() => read(CLEAN).numbers("rates")).toThrow('t.csv has no column "rates": did you mean "rate"?');
  expect(() => read(CLEAN).strings("volume")).toThrow('the header on line 1 has "year", "rate"');
});

test("names that differ only in case are found by their exact spelling alone", () => {
  const table = read("ab,AB\n1,2\n");
  expect([table.numbers("ab"), table.numbers("AB")]).toEqual([[1], [2]]);
  expect(() => table.numbers("Ab")).toThrow('ask for "ab" or "AB"');
});

test("quoted cells are cut as csv-parse cuts them, and every number survives", () => {
  const label = fc.string({ unit: fc.constantFrom(...'ab ,;\t"\n') });
  const rows = fc.array(fc.tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), label), { minLength: 1 });
  fc.assert(
    fc.property(rows, fc.constantFrom(",", ";", "\t"), (cells, delimiter) => {
      const lines = cells.map(([x, name]) => `${x.toExponential()}${delimiter}"${name.replaceAll('"', '""')}"`);
      const text = [`x${delimiter}name`, ...lines].join("\n");
      const expected = parse(text, { delimiter, from: 2 });
      expect(read(text).numbers("x")).toEqual(expected.map((row) => Number(row[0])));
      expect(read(text).strings("name")).toEqual(expected.map((row) => row[1].trim()));
    }),
    { numRuns: 500 },
  );
});

test("any text is read or refused as bad input", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a1,;\t"\n\n.# '), maxLength: 40, size: "max" }), (text) => {
      try {
        const table = read(text);
        for (const column of table.columns) table.numbers(column);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 3000 },
  );
});

test("a negative number may be in brackets or have its sign behind it, and digits may be full-width", () => {
  const table = parseTable(Buffer.from("a;b\n(0,48);１．５\n1.200,5-;－２\n"), "t.csv");
  expect([table.numbers("a"), table.numbers("b")]).toEqual([
    [-0.48, -1200.5],
    [1.5, -2],
  ]);
});
