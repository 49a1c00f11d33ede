import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { loadProblem } from "atoll-ga/cluster";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseTable } from "../../../cluster/data/table.js";
import { readTableFile } from "../../../cluster/data/workbook.js";
import { scratchFolder } from "../../support/scratch.js";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is a number, a text, null, or the rest of its XML after the address. */
type Cell = number | string | null | { xml: string };

function sheetXml(rows: Cell[][]): string {
  const rest = (cell: Cell): string => {
    if (typeof cell === "string") return ` t="inlineStr"><is><t>${cell}</t></is></c>`;
    return typeof cell === "number" ? `><v>${cell}</v></c>` : (cell?.xml ?? "/>");
  };
  const cells = (row: Cell[], r: number) => row.map((cell, c) => `<c r="${"ABCDE"[c]}${r + 1}"${rest(cell)}`).join("");
  return `<worksheet ${MAIN}><sheetData>${rows.map((row, r) => `<row r="${r + 1}">${cells(row, r)}</row>`).join("")}</sheetData></worksheet>`;
}

function workbook(sheets: Record<string, Cell[][]>): Buffer {
  const names = Object.keys(sheets);
  const tag = (name: string, i: number) =>
    `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"${name === "Hidden" ? ' state="hidden"' : ""}/>`;
  const link = (id: string, type: string, to: string) =>
    `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${to}"/>`;
  const links = names.map((_, i) => link(`r${i}`, "worksheet", `worksheets/sheet${i}.xml`));
  const parts = {
    ...Object.fromEntries(names.map((name, i) => [`xl/worksheets/sheet${i}.xml`, sheetXml(sheets[name])])),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets>${names.map(tag).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}${link("s", "styles", "styles.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/></cellXfs></styleSheet>`,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}

function tableOf(bytes: Uint8Array, sheet = "") {
  return parseTable(readTableFile(join(scratchFolder({ "a.xlsx": bytes }), `a.xlsx${sheet}`), "a.xlsx"), "a.xlsx");
}

const DATA: Cell[][] = [["x"], [1], [2]];

test("a sheet gives its stored values, whatever their format, beside notes and hidden sheets", () => {
  const table = tableOf(
    workbook({
      Notes: [["Read me"], ["Version", 3]],
      Hidden: DATA,
      Data: [
        ["Returns"],
        [],
        [null, "day", "firm", "gain"],
        [null, { xml: ' s="1"><v>45292</v></c>' }, 'A, "B" &amp; Ü', { xml: ' s="2"><f>1/20</f><v>0.05</v></c>' }],
        [null, { xml: ' s="1"><v>45292.5</v></c>' }, "1,5", 1.234],
        [null, "later", { xml: ' t="e"><v>#N/A</v></c>' }, "(0.48)"],
      ],
    }),
  );
  expect(table.strings("day")).toEqual(["2024-01-01", "2024-01-01T12:00:00", "later"]);
  expect(table.strings("firm")).toEqual(['A, "B" & Ü', "1,5", "#N/A"]);
  expect(table.numbers("gain")).toEqual([0.05, 1.234, -0.48]);
});

test.each([
  [' t="e"><f>1/0</f><v>#DIV/0!</v></c>', '"#DIV/0!"'],
  ["><f>A3*2</f><v/></c>", '"=A3*2 (never computed)"'],
])("the cell %s is refused by its row, and not skipped", (xml, shown) => {
  const table = tableOf(workbook({ Data: [[], ["x"], [1], [{ xml }], [3]] }));
  expect(() => table.numbers("x")).toThrow(`a.xlsx line 4, column "x": ${shown} is not a number`);
});

test("of several tables the path must name one", async () => {
  const bytes = workbook({ Old: DATA, New: [["x"], [3], [4]] });
  expect(() => tableOf(bytes)).toThrow('must name the sheet "Old" or "New" after a #, as in "a.xlsx#Old"');
  const problem = 'export default (input) => ({ x: input.table("t", "a.xlsx#new").numbers("x") });';
  const folder = scratchFolder({ "a.xlsx": bytes, "p.js": problem });
  expect(await loadProblem(join(folder, "p.js"))).toEqual({ x: [3, 4] });
});

test.each([
  [2 ** 28, "unpacks to 257 MB, but a data file must be at most 256 MB"],
  [150, "a sheet breaks off"],
])("a workbook whose sheet claims %d bytes is refused", (size, message) => {
  // The sheet must be large enough that it could unpack to that.
  const bytes = workbook({ Data: [[randomBytes(300_000).toString("base64")]] });
  // This is the unpacked size in the first entry of the archive's directory.
  bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02", 0, "latin1") + 24);
  expect(() => tableOf(bytes)).toThrow(message);
});
