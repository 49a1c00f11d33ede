import type { Chunk } from "./chunk.js";

/** Holds the chunks that wait for an evaluator, in their order. */
export class TaskQueue {
  private chunks: Chunk[] = [];
  /** Evaluators began these chunks in an earlier term, and are about to store them. */
  private heldBack: Chunk[] = [];
  /** Each such evaluator is listed with the evaluations that it is finishing, named by island and id. */
  private readonly finishing = new Map<string, Set<string>>();
  /** This set unites those, and is made when it is needed. */
  private allFinishing: Set<string> | undefined = undefined;

  get empty(): boolean {
    return this.chunks.length === 0;
  }

  /** This many evaluations of earlier terms are still in flight. */
  get finishingCount(): number {
    return [...this.finishing.values()].reduce((sum, { size }) => sum + size, 0);
  }

  push(chunk: Chunk): void {
    this.chunks.push(chunk);
  }

  /** Puts chunks at the head, since an island has waited for them longest. */
  putBack(chunks: readonly Chunk[]): void {
    this.chunks = [...chunks, ...this.chunks];
  }

  clear(): void {
    this.chunks = [];
    this.heldBack = [];
  }

  /** Drops the chunks that are over, and counts the genomes that are left. */
  countWaiting(): number {
    this.chunks = this.chunks.filter(({ over }) => !over);
    return this.chunks.reduce((sum, { size }) => sum + size, 0);
  }

  /** Gives the first chunk, once it begins with a genome that no one has scored or is about to. */
  head(): Chunk | undefined {
    const { chunks, finishing } = this;
    while (chunks.length > 0) {
      const [next] = chunks;
      if (next.skipSettled()) chunks.shift();
      else if (finishing.size === 0 || !this.isBeingFinished(next)) return next;
      else this.heldBack.push(next.split(1));
    }
    return undefined;
  }

  private isBeingFinished({ head }: Chunk): boolean {
    this.allFinishing ??= new Set([...this.finishing.values()].flatMap((heads) => [...heads]));
    return this.allFinishing.has(head);
  }

  /** Takes up to `most` genomes off the head. */
  take(most: number): Chunk {
    const [next] = this.chunks;
    const size = next.countUnsettled(most);
    return size < next.size && next.copies === 0 ? next.split(size) : (this.chunks.shift() as Chunk);
  }

  isFinishing(worker: string): boolean {
    return this.finishing.size > 0 && this.finishing.has(worker);
  }

  /**
   * Notes the evaluations of earlier terms that an evaluator is still on, and says whether it has finished or dropped
   * some.
   */
  setFinishing(worker: string, evaluations: readonly (readonly number[])[]): boolean {
    const ended = evaluations.length < (this.finishing.get(worker)?.size ?? 0);
    if (ended || evaluations.length > 0) this.allFinishing = undefined;
    if (evaluations.length > 0) this.finishing.set(worker, new Set(evaluations.map(String)));
    else this.finishing.delete(worker);
    if (ended && this.heldBack.length > 0) this.putBack(this.heldBack.splice(0));
    return ended;
  }
}
