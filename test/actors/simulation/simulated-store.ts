import { type Checkpoint, checkpoint as checkpointSchema } from "../../../actors/checkpoint/checkpoint.js";
import { isUnspent } from "../../../actors/checkpoint/resume.js";
import { pack, unpack } from "../../../cluster/packing.js";
import { SimulatedJournal } from "./simulated-journal.js";

/** Keeps a run's last two checkpoints and its journal, as the real store does. It can fill up, and damage what it holds. */
export class SimulatedStore {
  full = false;
  /** Each of the run's supervisors has a higher token than the one before. */
  lastToken = 0;
  readonly journal = new SimulatedJournal();
  /** This is the last checkpoint from before any island spent its budget. */
  unspent: Checkpoint | undefined;
  /** The newest comes first, and a damaged one is undefined. */
  private checkpoints: (Checkpoint | undefined)[] = [];

  /** Makes the run ready to go on with other limits. */
  reopen(from: Checkpoint | undefined): this {
    this.checkpoints = [from];
    this.full = false;
    this.journal.resume();
    return this;
  }

  /** A run goes on from the newest checkpoint that is whole, or else from its start. */
  get checkpoint(): Checkpoint | undefined {
    return this.checkpoints.find((checkpoint) => checkpoint);
  }

  /** Says whether there was room for the checkpoint. */
  put(checkpoint: Checkpoint): boolean {
    if (this.full) return false;
    const copy = checkpointSchema.parse(unpack(pack(checkpoint)));
    this.checkpoints = [copy, this.checkpoints[0]];
    if (isUnspent(copy)) this.unspent = copy;
    return true;
  }

  damageNewest(count: number): void {
    this.checkpoints.fill(undefined, 0, count);
  }
}
