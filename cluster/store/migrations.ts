// Each function here turns a value of one format into that of the next.
import type * as z from "zod/mini";
import type * as v1 from "./format-1.js";
import type * as v2 from "./format-2.js";

export function recordFrom1(record: z.infer<typeof v1.record>): z.infer<typeof v2.record> {
  const { launch, wish, reign, shipment, ...rest } = record;
  return { ...rest, attempt: launch, desiredState: wish, fencingToken: reign, bundle: shipment };
}

export function checkpointFrom1(checkpoint: z.infer<typeof v1.checkpoint>): z.infer<typeof v2.checkpoint> {
  const { floor, islands, hours } = checkpoint;
  return {
    committedEpoch: floor,
    islands: islands.map(({ states, standings, ...rest }) => ({
      ...rest,
      states: states.map((state) => {
        if (!state) return null;
        const { stillborn, ...tally } = state.tally;
        return { ...state, tally: { ...tally, firstPopulationFailed: stillborn } };
      }),
      flagChanges: standings.map(({ epoch, standing }) => ({ epoch, stopFlags: standing })),
    })),
    usage: hours && {
      ...hours,
      workers: hours.workers.map(({ steward, ...worker }) => ({ ...worker, master: steward })),
    },
  };
}
