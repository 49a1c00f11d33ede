/**
 * Gives `base ** exponent`, with the same last bit in every engine. The engines' own powers differ, as those of Node 22 and
 * Node 24 do, while their products, `exp` and `log` agree. A negative base needs a whole exponent of at least 0.
 */
export function raise(base: number, exponent: number): number {
  if (exponent < 0 || !Number.isInteger(exponent)) return Math.exp(exponent * Math.log(base));
  let product = 1;
  for (let left = exponent, square = base; left > 0; left = Math.floor(left / 2), square *= square) {
    if (left % 2 === 1) product *= square;
  }
  return product;
}
