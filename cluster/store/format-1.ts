// Format 1 differs from format 2 in the names of some keys.
type Fields = Record<string, unknown>;

function renamed(fields: unknown, names: Record<string, string>): Fields {
  return Object.fromEntries(Object.entries(fields as Fields).map(([key, value]) => [names[key] ?? key, value]));
}

export function upgradeRecord(record: unknown): unknown {
  return renamed(record, { launch: "attempt", wish: "desiredState", reign: "fencingToken", shipment: "bundle" });
}

export function upgradeCheckpoint(checkpoint: unknown): unknown {
  const { floor, islands, hours } = checkpoint as { floor: number; islands: Fields[]; hours?: { workers: Fields[] } };
  return {
    committedEpoch: floor,
    islands: islands.map(({ states, standings, ...rest }) => ({
      ...rest,
      states: (states as (Fields | null)[]).map(
        (state) => state && { ...state, tally: renamed(state.tally, { stillborn: "firstPopulationFailed" }) },
      ),
      flagChanges: (standings as Fields[]).map((change) => renamed(change, { standing: "stopFlags" })),
    })),
    usage: hours && { ...hours, workers: hours.workers.map((worker) => renamed(worker, { steward: "master" })) },
  };
}
