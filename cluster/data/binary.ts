import { InputError } from "../../src/errors.js";

const AS_CSV = "save the sheet as CSV or xlsx";
const UNPACK = "unpack it first";
const EXPORT = "export its data as CSV";

/** Each entry has a file's first bytes as Latin-1, its kind, and what to do about it. The first match counts. */
const SIGNATURES: readonly (readonly [start: string, kind: string, advice: string])[] = [
  ["\xd0\xcf\x11\xe0", "an Excel workbook (xls) or another Office file", AS_CSV],
  ["PK\x03\x04", "a zip archive", UNPACK],
  ["PK\x05\x06", "a zip archive", UNPACK],
  ["\x1f\x8b", "a gzip archive", UNPACK],
  ["BZh91AY", "a bzip2 archive", UNPACK],
  ["\xfd7zXZ", "an xz archive", UNPACK],
  ["\x28\xb5\x2f\xfd", "a zstd archive", UNPACK],
  ["7z\xbc\xaf", "a 7z archive", UNPACK],
  ["Rar!\x1a", "a RAR archive", UNPACK],
  ["%PDF-", "a PDF document", EXPORT],
  ["PAR1\x15", "a Parquet file", EXPORT],
  ["SQLite format 3\0", "an SQLite database", EXPORT],
  ["\x89HDF", "an HDF5 file", EXPORT],
  ["\x93NUMPY", "a NumPy array", EXPORT],
];

const HEAD_LENGTH = 8192;

/** Refuses the formats that people mistake for a text file, by name. */
export function refuseKnownFormat(bytes: Buffer, file: string): void {
  const head = bytes.toString("latin1", 0, HEAD_LENGTH);
  const refusal = (kind: string, advice: string): InputError =>
    new InputError(`${file} is ${kind}, not text: ${advice}`);
  if (head.startsWith("PK\x03\x04")) {
    if (bytes.includes("xl/workbook.xml")) throw refusal("an Excel workbook (xlsx)", "read it with input.table");
    if (bytes.includes("xl/workbook")) throw refusal("an Excel workbook (xlsb)", AS_CSV);
    if (head.includes("opendocument.spreadsheet")) throw refusal("a spreadsheet (ods)", AS_CSV);
  }
  if (head.startsWith("ustar", 257) && head.includes("\0")) throw refusal("a tar archive", UNPACK);
  const match = SIGNATURES.find(([start]) => head.startsWith(start));
  if (match) throw refusal(match[1], match[2]);
}

/** Refuses other binary files by their control characters, since any bytes would decode in some code page. */
export function refuseControlCharacters(text: string, file: string): void {
  const head = text.slice(0, HEAD_LENGTH);
  const controls = head.match(/[^\t-\r -\uffff]/g)?.length ?? 0;
  if (text.includes("\0") || controls > head.length / 20) {
    throw new InputError(`${file} is a binary file, not text: ${EXPORT}`);
  }
}
