/** Run names begin with a letter or a digit, so that `_` can mark what belongs to no run. */
export const subjects = {
  /** This subject carries migrants for an island, and requests that it send its own again. */
  ring: (run: string, island: number): string => `atoll.${run}.ring.${island}`,
  supervisor: (run: string): string => `atoll.${run}.supervisor`,
  /** `worker` is a node's id, a dot and the worker's number on it. */
  worker: (run: string, worker: string): string => `atoll.${run}.worker.${worker}`,
  allWorkers: (run: string): string => `atoll.${run}.workers`,
  /** Clients hear a run's progress and notices here. */
  events: (run: string): string => `atoll.${run}.events`,
  /** Every node says here, now and then, that it is alive. */
  presence: "atoll._presence",
  /** Every supervisor says here that it is alive, and how many workers it can use. */
  demands: "atoll._claims",
  allNodes: "atoll._nodes",
};

export function workerId(node: string, slot: number): string {
  return `${node}.${slot}`;
}

export function parseWorkerId(worker: string): { node: string; slot: number } {
  const dot = worker.indexOf(".");
  return { node: worker.slice(0, dot), slot: Number(worker.slice(dot + 1)) };
}
