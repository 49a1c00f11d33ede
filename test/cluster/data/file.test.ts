import { chmodSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { MAX_DATA_BYTES, readDataFile } from "../../../cluster/data/file.js";
import { InputError } from "../../../src/errors.js";

const folder = mkdtempSync(join(tmpdir(), "atoll-data-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name: string): string {
  const path = join(folder, name);
  writeFileSync(path, "x\r\n1");
  return path;
}

test("a file's bytes come back untouched", () => {
  expect(Buffer.from(readDataFile(write("a.csv"), "a.csv")).toString()).toBe("x\r\n1");
});

test("a missing file is bad input, named as the user wrote it", () => {
  expect(() => readDataFile(join(folder, "no.csv"), "./no.csv")).toThrow(InputError);
  expect(() => readDataFile(join(folder, "no.csv"), "./no.csv")).toThrow("./no.csv does not exist");
});

test("a folder is refused", () => {
  expect(() => readDataFile(folder, "data")).toThrow("data is a folder, but must be a file");
});

test.skipIf(!process.getuid?.())("a file without read permission is refused", () => {
  const path = write("locked.csv");
  chmodSync(path, 0);
  expect(() => readDataFile(path, "locked.csv")).toThrow("locked.csv cannot be read: permission is denied");
});

test("a file past the limit is refused with its size", () => {
  const path = write("big.csv");
  truncateSync(path, MAX_DATA_BYTES + 1);
  expect(() => readDataFile(path, "big.csv")).toThrow("big.csv is 257 MB, but a data file must be at most 256 MB");
});
