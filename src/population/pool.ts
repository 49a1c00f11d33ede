/** The engine keeps an array of up to this many doubles on its own heap, where it is cheap. */
const SMALL = 8;
const BLOCK = 1024;

/**
 * Copies genomes into shared blocks, since an array with a buffer of its own takes longer to allocate and collect than a
 * genome takes to breed. A copy keeps its whole block alive, so it suits genomes that live for a few generations.
 */
export class GenomePool {
  private block = new ArrayBuffer(0);
  private used = 0;

  constructor(private readonly length: number) {}

  copy(genes: Float64Array, at: number): Float64Array {
    const { length } = this;
    if (length <= SMALL || length > BLOCK / 4) return genes.slice(at, at + length);
    if (this.used + 8 * length > this.block.byteLength) {
      this.block = new ArrayBuffer(8 * BLOCK);
      this.used = 0;
    }
    const copy = new Float64Array(this.block, this.used, length);
    this.used += 8 * length;
    for (let gene = 0; gene < length; gene++) copy[gene] = genes[at + gene];
    return copy;
  }
}
