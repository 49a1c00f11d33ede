import type { Link } from "../../cluster/transport/link.js";
import { messageOf } from "../../src/errors.js";
import type { Page } from "../page.js";
import { type RunView, viewOf } from "../run/view.js";
import { dashboardPage } from "./page.js";
import type { Poller } from "./poller.js";

const MOST_KEPT = 4;

/** Makes the page for one run. It reads a checkpoint once, and remembers it through an outage. */
export class Viewer {
  private readonly views = new Map<string, RunView>();

  constructor(
    private readonly link: Link,
    private readonly poller: Poller,
  ) {}

  /** Gives the page of the run that is asked for. Failing that, it shows the newest running run, or else the newest. */
  async page(asked: string | null): Promise<Page> {
    const { poller, views } = this;
    const { runs } = poller;
    const run =
      runs.find(({ name }) => name === asked) ?? runs.findLast(({ state }) => state === "running") ?? runs.at(-1);
    if (!run) return dashboardPage(poller);
    const fault = poller.outage ?? (await this.refresh(run.name).catch(messageOf));
    return dashboardPage(poller, views.get(run.name), fault);
  }

  private async refresh(run: string): Promise<undefined> {
    const { link, views } = this;
    const { record } = await link.repository.find(run);
    const before = views.get(run);
    const blobs = ({ state, result, checkpoints }: RunView["record"]): string => [state, result, ...checkpoints].join();
    const same = before && blobs(before.record) === blobs(record);
    const view = await viewOf(link, record, same ? before : undefined);
    views.delete(run);
    views.set(run, view);
    if (views.size > MOST_KEPT) views.delete([...views.keys()][0]);
  }
}
