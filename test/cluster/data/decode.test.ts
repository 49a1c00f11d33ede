import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../../../cluster/data/decode.js";
import { parseTable } from "../../../cluster/data/table.js";

const WESTERN = "Größe;Preis €\nKöln;1\ncafé;2\n";

test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("%s is read by its mark", (encoding) => {
  expect(decodeText(iconv.encode(WESTERN, encoding, { addBOM: true }), "a.txt")).toBe(WESTERN);
});

test.each([
  ["utf-8", WESTERN],
  ["utf-16le", WESTERN],
  ["utf-16be", WESTERN],
  ["windows-1252", WESTERN],
  ["windows-1252", "année,café\n"],
  ["windows-1250", "Średnia wartość sprzedaży w województwie łódzkim była wyższa niż na Śląsku;1\n".repeat(5)],
  ["windows-1251", "Средняя стоимость товаров по городам и областям страны за последний год;1\n"],
  ["shift_jis", "これは日本の都市とその人口についてのデータです,1\n".repeat(3)],
])("%s is read without a mark", (encoding, text) => {
  expect(decodeText(iconv.encode(text, encoding), "a.txt")).toBe(text);
});

test("every line end becomes a newline", () => {
  expect(decodeText(Buffer.from("a\r\nb\rc\n"), "a.txt")).toBe("a\nb\nc\n");
});

test("a view into a larger buffer is read alone", () => {
  expect(decodeText(new TextEncoder().encode("abcd").subarray(1, 3), "a.txt")).toBe("bc");
});

test("a doubtful code page gives its numbers, but not its letters", () => {
  const bytes = iconv.encode("city,n\n北京,1\n上海,2\n", "gbk");
  expect(parseTable(bytes, "a.csv").numbers("n")).toEqual([1, 2]);
  expect(() => parseTable(bytes, "a.csv").strings("city")).toThrow(/line 2, column "city".*save the file as UTF-8/);
  expect(() => decodeText(bytes, "a.csv")).toThrow("save it as UTF-8");
});

test("a line in another encoding than the rest is refused", () => {
  const bytes = Buffer.concat([Buffer.from("Köln\nZürich\n"), Buffer.from("café\n", "latin1")]);
  expect(() => decodeText(bytes, "a.txt")).toThrow("a.txt line 3 is not UTF-8");
});

test("a stray byte among UTF-8 is refused, even on the same line", () => {
  const bytes = Buffer.concat([Buffer.from("x\nKöln, Zürich, caf"), Buffer.of(0xe9, 0x0a)]);
  expect(() => decodeText(bytes, "a.txt")).toThrow("a.txt line 2 is not UTF-8");
});

test("single Chinese characters are not taken for accents", () => {
  const bytes = iconv.encode("sex,n\n男,1\n女,2\n", "gbk");
  expect(parseTable(bytes, "a.csv").numbers("n")).toEqual([1, 2]);
  expect(() => decodeText(bytes, "a.csv")).toThrow("save it as UTF-8");
});

test.each([
  ["an Excel workbook (xlsx)", Buffer.from("PK\x03\x04\0\0xl/workbook.xml")],
  ["an Excel workbook (xls)", Buffer.from("d0cf11e0a1b11ae1", "hex")],
  ["a zip archive", Buffer.from("PK\x03\x04\0\0a.csv")],
  ["a gzip archive", gzipSync("a,b\n1,2\n")],
  ["a binary file", new Uint8Array(Float64Array.of(1, 2.5, Math.PI).buffer)],
])("%s is named as such", (kind, bytes) => {
  expect(() => decodeText(bytes, "a.csv")).toThrow(`a.csv is ${kind}`);
});
