import { Batch, firstRows } from "./batch.js";

const ONLY_ROW = firstRows(1);

/** A submission is one genome in a window. Only a `Feeder` hands it to the other handlers. */
export class Submission extends Batch {
  constructor(
    genes: Float64Array,
    island: number,
    id: number,
    generation: number,
    /** This search is credited with the genome. */
    readonly searcher: string | undefined,
  ) {
    super({ genes, rows: ONLY_ROW, count: 1, length: genes.length }, island, id, generation);
  }
}

/** With `parallel`, holds the genomes that an island has submitted and not yet taken in. Their ids are consecutive. */
export class Window {
  /** The oldest comes first. One that is done stays here until all before it have been taken in. */
  inFlight: Submission[] = [];
  /** The budget does not pay for this many more. Their search keeps them, for a run that is given more. */
  private heldBack = 0;

  get size(): number {
    return this.inFlight.length + this.heldBack;
  }

  add(submission: Submission, budget: number): void {
    if (submission.idOf(0) < budget) this.inFlight.push(submission);
    else this.heldBack++;
  }

  clear(): void {
    this.inFlight = [];
    this.heldBack = 0;
  }
}
