import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import type { Outputs } from "../../evaluation/outputs.js";
import { FAILED } from "../../population/population.js";
import { islandSize } from "../../settings/resolve.js";
import type { ParallelSearch, ParallelSearchClass, Proposal, SearchContext, Source } from "../parallel/search.js";
import type { SearchState, StateContext } from "../strategy.js";
import { MixedSearch } from "./search.js";
import { opensMixed } from "./suits.js";

/** A proposal of the opening has no note. One of the later search has that search's own. */
type Note<Own> = { own: Own } | null;

/** This gives a search for `parallel` that opens with the mixed search, and then hands its best samples to `Later`. */
export function openingMixed<Own>(Later: ParallelSearchClass<Own>): ParallelSearchClass<Note<Own>> {
  return class implements ParallelSearch<Note<Own>> {
    private stage: MixedSearch | ParallelSearch<Own>;

    constructor(
      private readonly context: SearchContext,
      saved?: { opening?: SearchState; later?: SearchState },
    ) {
      const opening = saved ? saved.opening : opensMixed(context.plan, context.width);
      this.stage = opening ? new MixedSearch(context, saved?.opening) : new Later(context, saved?.later);
    }

    static schemas(context: StateContext) {
      const { state, note } = Later.schemas(context);
      return {
        state: z.union([z.object({ opening: MixedSearch.schemas(context).state }), z.object({ later: state })]),
        note: z.nullable(z.object({ own: note })),
      };
    }

    get population() {
      return this.later?.population;
    }

    private get later(): ParallelSearch<Own> | undefined {
      return this.stage instanceof MixedSearch ? undefined : this.stage;
    }

    work(): boolean {
      return this.later?.work?.() ?? false;
    }

    propose(): Proposal<Note<Own>> | undefined {
      if (this.stage instanceof MixedSearch) {
        const proposal = this.stage.propose();
        if (proposal) return proposal;
        this.handOver(this.stage);
        while (this.work());
      }
      const proposal = this.later?.propose();
      return proposal && { ...proposal, note: { own: proposal.note } };
    }

    take({ note, ...proposal }: Proposal<Note<Own>>, evaluation: Evaluation): void {
      const { stage } = this;
      if (stage instanceof MixedSearch) stage.take({ ...proposal, note: null }, evaluation);
      else if (note) stage.take({ ...proposal, note: note.own }, evaluation);
      else if (evaluation.merit > FAILED)
        stage.admit(proposal.genes, evaluation.merit, "earlier search", evaluation.outputs);
    }

    admit(genes: Float64Array, merit: number, source: Source, outputs?: Outputs): void {
      this.stage.admit(genes, merit, source, outputs);
    }

    save(): SearchState {
      return { [this.later ? "later" : "opening"]: this.stage.save() };
    }

    private handOver({ samples }: MixedSearch): void {
      const later = new Later(this.context);
      for (const { genes, merit } of samples.slice(0, islandSize(this.context.plan.settings)))
        if (merit > FAILED) later.admit(genes, merit, "earlier search");
      this.stage = later;
    }
  };
}
