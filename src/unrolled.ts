/** Beyond this many genes, code with a statement for each is no quicker than a loop. */
const MOST_GENES = 64;

/**
 * Compiles a function whose `body` is made from one piece of code for each gene. It gives undefined for a long genome,
 * and where the host forbids making code from text, as a web page may.
 */
export function unrolled<F>(length: number, parameters: string, body: (genes: number[]) => string): F | undefined {
  if (length > MOST_GENES) return undefined;
  try {
    return new Function(parameters, body(Array.from({ length }, (_, gene) => gene))) as F;
  } catch {
    return undefined;
  }
}
