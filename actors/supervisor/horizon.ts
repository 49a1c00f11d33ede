/** Islands may run ahead of the judged epoch for this long at their pace, and by at least this many epochs. */
const LEAD_MS = 500;
const LEAST_LEAD = 4;
/** The lead grows by at most this factor at a time, since one burst of reports overstates the pace. */
const MOST_GROWTH = 8;

/** Decides how far islands may run ahead. The horizon never moves back, and always lies past the judged epoch. */
export class Horizon {
  /** Islands may begin no epoch after this one. */
  epoch: number;
  private readonly leastLead: number;
  private lead: number;

  constructor(
    migrationLag: number,
    private judged: number,
    private judgedAt: number,
  ) {
    this.leastLead = LEAST_LEAD + migrationLag;
    this.lead = this.leastLead;
    this.epoch = judged + this.lead;
  }

  /** Follows the judged epoch, and says whether that has moved. */
  advance(judged: number, now: number): boolean {
    if (judged <= this.judged) return false;
    const epochsPerMs = (judged - this.judged) / Math.max(1, now - this.judgedAt);
    this.lead = Math.max(this.leastLead, Math.min(MOST_GROWTH * this.lead, Math.ceil(epochsPerMs * LEAD_MS)));
    this.judged = judged;
    this.judgedAt = now;
    this.epoch = Math.max(this.epoch, judged + this.lead);
    return true;
  }
}
