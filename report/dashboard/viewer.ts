import { setTimeout as sleep } from "node:timers/promises";
import type { RunRecord } from "../../cluster/store/record.js";
import type { Link } from "../../cluster/transport/link.js";
import { messageOf } from "../../src/errors.js";
import { HistoryFollower } from "../history/reader.js";
import type { Page } from "../page.js";
import { type RunView, viewOf } from "../run/view.js";
import { dashboardPage } from "./page.js";
import type { Poller } from "./poller.js";

const MOST_KEPT = 4;
/** A page waits this long for a history to be read, and then shows what there is. The reading goes on. */
const READING_MS = 1500;

/** Makes the page for one run. It reads a checkpoint once, and remembers it through an outage. */
export class Viewer {
  private readonly views = new Map<string, RunView>();
  private readonly followers = new Map<string, { createdAt: number; follower: HistoryFollower }>();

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
    const follower = await this.followerOf(record);
    const read = await Promise.race([
      follower.update(record).then(() => true),
      sleep(READING_MS, false, { ref: false }),
    ]);
    const history = read ? follower.view : { ...follower.view, missing: "history is still being read" };
    const view = await viewOf(link, record, history, same ? before : undefined, before?.logs);
    views.delete(run);
    views.set(run, view);
    if (views.size <= MOST_KEPT) return;
    const [oldest] = views.keys();
    views.delete(oldest);
    this.followers.delete(oldest);
  }

  /** A run that was removed and started again under its name gets a new follower. */
  private async followerOf(record: RunRecord): Promise<HistoryFollower> {
    const { name, createdAt } = record;
    const known = this.followers.get(name);
    if (known?.createdAt === createdAt) return known.follower;
    const follower = new HistoryFollower(this.link.repository, await this.link.repository.outline(record));
    this.followers.set(name, { createdAt, follower });
    return follower;
  }
}
