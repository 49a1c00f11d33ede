import { expect, test, vi } from "vitest";
import { genomeCopier } from "../../../src/evaluation/genome-copier.js";
import { checkGenome } from "../../../src/genome/genome.js";

test.each(["real", "integer"])("%s genomes of any length are copied, also where no code may be made", (type) => {
  const genes = Float64Array.from({ length: 300 }, (_, i) => (type === "real" ? i / 4 : i - 9));
  const copierOf = (length) => genomeCopier(checkGenome({ type, length, lower: -9, upper: 300 }));
  const copiers = [1, 64, 65].map(copierOf);
  vi.stubGlobal("Function", undefined);
  copiers.push(copierOf(5));
  vi.unstubAllGlobals();
  expect(copiers.map((copy) => copy(genes, 7))).toEqual([1, 64, 65, 5].map((n) => [...genes.subarray(7, 7 + n)]));
});
