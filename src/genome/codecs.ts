import { badValue } from "../errors.js";
import { wholeNumber } from "../validation/checks.js";

/** A number holds the value of this many bits exactly. */
const MAX_BITS = 53;

function checkBits(bits: readonly number[]): readonly number[] {
  // Unlike `every`, `findIndex` visits the holes of a sparse array.
  if (Array.isArray(bits) && bits.findIndex((bit) => bit !== 0 && bit !== 1) < 0) return bits;
  throw badValue("bits", bits, "a list of 0s and 1s");
}

/** Gives the number that the bits spell, most significant first. */
export function decodeBinary(bits: readonly number[]): number {
  wholeNumber("the number of bits", checkBits(bits).length, 0, MAX_BITS);
  return bits.reduce((value, bit) => 2 * value + bit, 0);
}

/** Gives `value` in `length` bits, most significant first. */
export function encodeBinary(value: number, length: number): number[] {
  wholeNumber("value", value, 0, 2 ** wholeNumber("length", length, 0, MAX_BITS) - 1);
  return Array.from({ length }, (_, i) => Math.floor(value / 2 ** (length - 1 - i)) % 2);
}

export function binaryToGray(bits: readonly number[]): number[] {
  return checkBits(bits).map((bit, i) => (i === 0 ? bit : bit ^ bits[i - 1]));
}

export function grayToBinary(bits: readonly number[]): number[] {
  let parity = 0;
  return checkBits(bits).map((bit) => {
    parity ^= bit;
    return parity;
  });
}

/** Gives the number that Gray-coded bits spell. Neighbouring numbers differ in one bit. */
export function decodeGray(bits: readonly number[]): number {
  return decodeBinary(grayToBinary(bits));
}

export function encodeGray(value: number, length: number): number[] {
  return binaryToGray(encodeBinary(value, length));
}
