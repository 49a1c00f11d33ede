// A check scores one genome as a run would, and notes all that happened.
import { Batch, firstRows } from "../../src/evaluation/batch.js";
import { Call, descriptionFrom } from "../../src/evaluation/call.js";
import type { Request, Steps } from "../../src/evaluation/request.js";
import { canonicalGenes, confine, randomGenome } from "../../src/genome/genome.js";
import { constraintValues, screen } from "../../src/problem/constraints.js";
import { outlineOf, type Plan } from "../../src/problem/plan.js";
import { Random } from "../../src/random/random.js";
import { brokenConstraints, brokenLimits } from "../../src/result/breaks.js";
import { historyRow } from "../../src/result/history.js";
import { Driver } from "../../src/run/driver.js";
import type { ProgramFile } from "../program/declaration.js";
import { gatherTrial } from "../program/gather.js";
import { MemoryLog } from "../program/logs.js";
import { notesOn } from "../program/notes.js";
import { decodeOutput } from "../program/read.js";
import type { Trial } from "../program/workplace.js";
import type { CheckRequest, Scored } from "./check-report.js";
import { BEST_ALLOWANCE } from "./keeper.js";
import { redirectOutput } from "./output.js";

const FEASIBLE_TRIES = 1000;
const MOST_PRINTED_BYTES = 2 ** 16;
/** A template of more lines shows only those that were filled in, and at most this many. */
const MOST_LINES = 40;
const MOST_LINE_LENGTH = 500;
const MOST_MADE = 100;

export class Check {
  private seen: Pick<Scored, "program" | "notes"> = { notes: [] };

  constructor(
    private readonly plan: Plan,
    private readonly programFiles: ProgramFile[],
  ) {}

  observe(trial: Trial): void {
    const { folder, written, readings } = trial;
    const isInput = (name: string): boolean => written.some((file) => file.name === name);
    const made = [...folder.list()].filter(({ name, untouched }) => !untouched && !isInput(name));
    const program = {
      ...gatherTrial(trial, BEST_ALLOWANCE),
      written: written.map((file) => this.linesOf(file)),
      made: made.slice(0, MOST_MADE).map(({ name, size }) => ({ name, size })),
      readings,
    };
    this.seen = { program, notes: notesOn(trial, this.programFiles) };
  }

  async score(wanted: CheckRequest["genes"]): Promise<Scored> {
    const { plan } = this;
    const printed = new MemoryLog(MOST_PRINTED_BYTES);
    redirectOutput((bytes) => printed.add(bytes.toString()));
    const genes = Array.isArray(wanted) ? Float64Array.from(wanted) : chooseGenes(plan, wanted === "random");
    const batch = new Batch({ genes, rows: firstRows(1), count: 1, length: genes.length }, 0, 0);
    const began = performance.now();
    await this.serve(batch);
    const seconds = (performance.now() - began) / 1000;
    const origin = { island: 0, generation: 1, node: null, worker: 0, seconds, endedAt: 0 };
    const row = historyRow(outlineOf(plan), batch.evaluation(0), genes, origin);
    const { fitness, outputs, failure, feasible } = row;
    const describe = new Call("describe", [...genes], 0, 1);
    if (plan.problem.describe && failure === null) await this.serve(describe);
    return {
      ...{ genes: row.genes, seconds, fitness, outputs, failure, feasible },
      breaks: [...brokenConstraints(constraintValues(plan, genes)), ...brokenLimits(plan.limits, outputs ?? {})],
      ...descriptionFrom(describe.outcome),
      printed: printed.end(MOST_PRINTED_BYTES).toString(),
      ...this.seen,
    };
  }

  private async serve(request: Request): Promise<void> {
    function* steps(): Steps {
      yield request;
    }
    const plan = { ...this.plan, settings: { ...this.plan.settings, parallel: null } };
    await new Driver(plan, 1).drive(steps(), { deadline: Number.POSITIVE_INFINITY });
  }

  private linesOf({ name, bytes }: ProgramFile): NonNullable<Scored["program"]>["written"][number] {
    const split = (text: Uint8Array | null | undefined): string[] =>
      decodeOutput(Buffer.from(text ?? []))
        .replace(/[\r\n]+$/, "")
        .split(/\r\n?|\n/);
    const lines = split(bytes);
    const copied = new Set(split(this.programFiles.find((file) => file.name === name)?.bytes));
    const shown = lines.flatMap((line, i): [number, string][] =>
      lines.length > MOST_LINES && copied.has(line) ? [] : [[i + 1, line.slice(0, MOST_LINE_LENGTH)]],
    );
    return { name, count: lines.length, lines: shown.slice(0, MOST_LINES) };
  }
}

/** Gives the first suggestion or the middle of the bounds, unless `constraints` rule that out and allow a random genome. */
function chooseGenes(plan: Plan, atRandom: boolean): Float64Array {
  const { space, settings } = plan;
  const random = Random.of(settings.seed, 0, 0);
  const draw = (): Float64Array => {
    const genes = new Float64Array(space.length);
    randomGenome(space, random, genes, 0);
    return canonicalGenes(space, genes);
  };
  const [suggestion] = settings.suggestions;
  const middle = space.lower.map((lower, gene) =>
    space.type === "permutation" ? gene : confine(space, gene, lower + (space.upper[gene] - lower) / 2),
  );
  const usual = suggestion ? Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion) : middle;
  const first = atRandom ? draw() : canonicalGenes(space, usual);
  for (let genes = first, tries = 0; tries < FEASIBLE_TRIES; genes = draw(), tries++) {
    const verdict = screen(plan, genes);
    if (!verdict || verdict.fault) return genes;
  }
  return first;
}
