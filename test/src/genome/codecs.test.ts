import fc from "fast-check";
import { expect, test } from "vitest";
import {
  binaryToGray,
  decodeBinary,
  decodeGray,
  encodeBinary,
  encodeGray,
  grayToBinary,
  InputError,
} from "../../../src/index.js";
import { changed, range, SEEDED } from "../genomes.js";

const values = fc
  .integer({ min: 1, max: 53 })
  .chain((bits) => fc.tuple(fc.bigInt(0n, 2n ** BigInt(bits) - 1n), fc.constant(bits)));
const spelt = (value: bigint, length: number) => [...value.toString(2).padStart(length, "0")].map(Number);

test("the codecs agree with big-integer arithmetic, up to 53 bits", () => {
  const property = fc.property(values, ([big, length]) => {
    const [value, binary, gray] = [Number(big), spelt(big, length), spelt(big ^ (big >> 1n), length)];
    expect([encodeBinary(value, length), grayToBinary(gray)]).toEqual([binary, binary]);
    expect([encodeGray(value, length), binaryToGray(binary)]).toEqual([gray, gray]);
    expect([decodeBinary(binary), decodeGray(gray)]).toEqual([value, value]);
  });
  fc.assert(property, SEEDED);
});

test("neighbouring numbers differ in one Gray bit", () => {
  for (const value of range(255)) expect(changed(encodeGray(value, 8), encodeGray(value + 1, 8))).toHaveLength(1);
});

test("no bits spell 0", () => {
  expect([decodeBinary([]), decodeGray([]), encodeGray(0, 0)]).toEqual([0, 0, []]);
});

test.each<[string, () => unknown]>([
  ["value is 8, but must be a whole number from 0 to 7", () => encodeBinary(8, 3)],
  ["value is -1, but must be a whole number from 0 to 7", () => encodeGray(-1, 3)],
  ["value is 0.5, but must be a whole number from 0 to 7", () => encodeGray(0.5, 3)],
  ["length is 54, but must be a whole number from 0 to 53", () => encodeBinary(1, 54)],
  ["the number of bits is 54, but must be a whole number from 0 to 53", () => decodeGray(new Array(54).fill(1))],
  ["bits is [0, 2], but must be a list of 0s and 1s", () => decodeBinary([0, 2])],
  ['bits is "01", but must be a list of 0s and 1s', () => grayToBinary("01" as never)],
  ["bits is [1, undefined], but must be a list of 0s and 1s", () => decodeBinary(new Array(2).fill(1, 0, 1))],
])("bad input is refused: %s", (message, call) => {
  expect(call).toThrow(new InputError(message));
});
