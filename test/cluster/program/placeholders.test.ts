import { loadProblem } from "atoll-ga/cluster";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Format, formatValue, parseFormat } from "../../../cluster/program/number-format.js";
import { Template } from "../../../cluster/program/template.js";
import { checkGenome, type Genes } from "../../../src/genome/genome.js";
import { fitnessOf, shellProblem } from "./programs.js";

const REAL = { type: "real", lower: -100, upper: 100, names: ["a", "höhe"] };
const MIXED = {
  type: "mixed",
  fields: {
    model: { type: "choice", values: ["tree", 'a b; $(touch "x") {{depth}}', { k: [1] }] },
    depth: { type: "integer", lower: 2, upper: 12, when: { model: ["tree"] } },
  },
};

function filled(text: string | Uint8Array, x: Genes, genome: object = REAL): Buffer {
  const file = { name: "in.dat", bytes: Buffer.from(text), executable: false, template: "deck.tpl" };
  return Buffer.from(new Template(file, checkGenome(genome)).fill(x).bytes ?? []);
}

test.each([
  ["{{a}}", 0.1 + 0.2, "0.30000000000000004"],
  ["{{ a }}", 1e-7, "1e-7"],
  ["{{a:10.4f}}", -1.23456, "   -1.2346"],
  ["{{a:%-9.2f}}|", 1.5, "1.50     |"],
  ["{{a:+08.2f}}", 1.5, "+0001.50"],
  ["{{a:.3e}}", 12.3456, "1.235e+01"],
  ["{{a:.4g}}", 0.00001234, "1.234e-05"],
  ["{{a:.4g}}", 100, "100"],
  ["{{a:F6.0}}", 12, "   12."],
  ["{{a:E12.4}}", 0.05, "  5.0000E-02"],
  ["{{a:D12.4}}", -50, " -5.0000D+01"],
  ["{{a:8}}", 5, "      5."],
  ["{{a:8}}", 0.123456789, ".1234568"],
  ["{{a:8}}", -1.23456789e-9, "-1.23e-9"],
  ['{{{a}}} {{"{{"}}b}} {{1,2},{3,4}}', 2, "{2} {{b}} {{1,2},{3,4}}"],
])("%s writes %d as %j", (text, value, wanted) => {
  expect(filled(text, [value, 0]).toString()).toBe(wanted);
});

test("a width alone fills exactly its columns, with a number that is close", () => {
  const numbers = fc.double({ min: -1e30, max: 1e30, noNaN: true }).filter((value) => Math.abs(value) > 1e-30);
  fc.assert(
    fc.property(numbers, fc.integer({ min: 9, max: 30 }), (value, width) => {
      const text = formatValue(value, parseFormat(String(width)) as Format, true) as string;
      expect(text).toHaveLength(width);
      expect(Math.abs(Number(text) / value - 1)).toBeLessThanOrEqual(width >= 24 ? 0 : 10 ** (7 - width));
    }),
  );
});

test.each([
  [{ type: "permutation", length: 3 }, [2, 0, 1], "{{x0}};{{*}};{{*:I2}}", "2;2 0 1; 2 0 1"],
  [{ type: "binary", length: 2, names: ["a:b", "c"] }, [1, 0], "{{a:b}}{{c:03d}}", "1000"],
  [MIXED, { model: "tree", depth: 3 }, "{{model}} {{depth:4}} {{depth|0}}", "tree    3 3"],
  [MIXED, { model: { k: [1] } }, "{{model}} {{depth:4}}|{{depth}}|{{depth:I3|0}}", '{"k":[1]}     ||  0'],
])("a genome of %j is filled in", (genome, x, text, wanted) => {
  expect(filled(text, x, genome).toString()).toBe(wanted);
});

test.each([
  ["UTF-8 with a mark", (text: string) => Buffer.from(`\ufeff${text}`)],
  ["Latin-1", (text: string) => Buffer.from(text, "latin1")],
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16 with no mark", (text: string) => Buffer.from(text, "utf16le")],
  ["big-endian UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("all but the placeholders of a template in %s is copied byte for byte", (_, encode) => {
  expect(filled(encode("°C \t\r\n{{höhe}} $& \r\x1a"), [0, 2.5])).toEqual(encode("°C \t\r\n2.5 $& \r\x1a"));
});

test.each([
  ["x\r\n\r{{hohe}}", "deck.tpl line 3: {{hohe}} names no gene; did you mean {{höhe}}?"],
  ["{{constructor}}", "names no gene; the genes are a, höhe"],
  ["{{}}", "names no gene"],
  ["\n{{a} 5", "deck.tpl line 2: {{a} lacks a closing brace"],
  ["{{a:wide}}", "has no known format"],
  ["{{a:6.2f}}", "{{a:6.2f}} cannot hold -100, which it may get: make it wider"],
  ["{{a:5d}}", "is for whole numbers"],
])("the template %j is refused before any work", async (text, message) => {
  const { file } = shellProblem("", { genome: REAL, templates: { "in.dat": "deck.tpl" } }, { "deck.tpl": text });
  await expect(loadProblem(file)).rejects.toThrow(message);
});

test("a value that turns out too wide fails its score, and shifts no column", () => {
  expect(() => filled("{{a:E10.3}}", [-1e-200, 0])).toThrow("deck.tpl line 1: {{a:E10.3}} cannot hold -1e-200");
});

test("a value is one argument, and an inactive field takes its list of arguments with it", async () => {
  const fields = {
    genome: MIXED,
    command: ["sh", "-c", 'printf "got <%s>" "$@"; echo; echo "count $#"; ls', "{{model}}"],
    args: ["--model={{model}}", ["--depth", "{{depth}}"], "{{depth}}"],
    read: { count: { pattern: "count (\\d+)$" }, got: { pattern: "^(got.*)" }, last: { pattern: "^(\\w+)" } },
    objectives: { count: "minimize" },
  };
  const fitness = await fitnessOf(shellProblem("", fields).file);
  expect(await fitness({ model: "tree", depth: 3 })).toMatchObject({ count: 4 });
  const model = MIXED.fields.model.values[1];
  expect(await fitness({ model })).toEqual({ count: 2, got: `got <--model=${model}>got <>`, last: "count" });
});

test("a real field with a step is written as a real number", () => {
  const genome = { type: "mixed", fields: { a: { type: "real", lower: 0, upper: 5, step: 0.5 } } };
  expect(filled("{{a:6}}", { a: 2 }, genome).toString()).toBe("    2.");
  expect(() => filled("{{a:d}}", { a: 2 }, genome)).toThrow("its gene is real");
});
