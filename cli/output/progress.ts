import { SingleBar } from "cli-progress";
import type { Progress } from "../../actors/messages/runs.js";
import { explainFailure, type Failure } from "../../src/failure.js";
import type { Outline } from "../../src/problem/plan.js";
import { Forecast, type Outlook } from "./forecast.js";
import { formatCount, formatDuration, formatNumber, printable } from "./text.js";

const FIRST_LINE_SECONDS = 2;
const LONGEST_GAP_SECONDS = 60;

/** Shows a run's progress on standard error: a bar on a terminal, and elsewhere a plain line now and then. */
export class ProgressView {
  private settings: Outline["settings"] | undefined = undefined;
  private bar: SingleBar | undefined = undefined;
  private nextLineAt = FIRST_LINE_SECONDS;
  private failureShown = false;
  private stranded = false;
  private bestLabel = "best";
  private forecast: Forecast | undefined = undefined;

  start({ name, settings, objectives = {} }: Outline & { name: string }): void {
    this.bestLabel = ["best", ...Object.keys(objectives).slice(0, 1)].map((word) => printable(word)).join(" ");
    this.settings = settings;
    this.forecast = new Forecast(settings);
    this.say(`Run ${name}, seed ${settings.seed}${settings.parallel ? `, parallel ${settings.parallel}` : ""}`);
  }

  update(progress: Progress): void {
    const { settings, forecast } = this;
    if (!settings || !forecast) return;
    this.showFirstFailure(progress.firstFailure);
    if (progress.workers === 0 && !this.stranded)
      this.say("No node is left. The run waits, and goes on when one joins.");
    this.stranded = progress.workers === 0;
    const outlook = forecast.update(progress);
    const text = describe(settings, progress, outlook, this.bestLabel);
    if (process.stderr.isTTY && process.env.TERM !== "dumb") this.draw(outlook.share, text);
    else if (progress.seconds >= this.nextLineAt && !this.stranded) {
      this.nextLineAt = progress.seconds + Math.min(LONGEST_GAP_SECONDS, progress.seconds);
      console.error(text);
    }
  }

  showFirstFailure(failure: Failure | null | undefined): void {
    if (!failure || this.failureShown) return;
    this.failureShown = true;
    this.say(`First failed score: ${printable(explainFailure(failure), true)}`);
  }

  say(line: string): void {
    this.stop();
    console.error(line);
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private draw(share: number | undefined, text: string): void {
    if (!this.bar) {
      this.bar = new SingleBar({
        stream: process.stderr,
        format: share === undefined ? "{text}" : "{bar} {text}",
        barsize: Math.max(6, Math.min(30, (process.stderr.columns || 80) - 96)),
        barCompleteChar: "█",
        barIncompleteChar: "░",
        clearOnComplete: true,
        // With this option the bar cuts long lines itself, so a killed process does not leave the terminal unable to
        // wrap.
        linewrap: true,
      });
      this.bar.start(1, 0, { text });
    }
    this.bar.update(share ?? 0, { text });
  }
}

/** What matters most comes first, since a narrow terminal cuts the line. */
function describe(settings: Outline["settings"], progress: Progress, outlook: Outlook, bestLabel: string): string {
  const { evaluations, generation, best, violation, failures } = progress;
  const { evaluations: total, rate, secondsLeft } = outlook;
  const mayEndSooner = settings.stall !== null || settings.target !== null;
  const outOf = total ? `/${total.exact ? "" : "~"}${formatCount(total.count)}` : "";
  return [
    `${formatCount(evaluations)}${outOf} evals`,
    secondsLeft !== undefined && `${mayEndSooner ? "up to " : ""}${wholeSeconds(Math.ceil(secondsLeft))} left`,
    violation === undefined
      ? `${bestLabel} ${best === null ? "none yet" : formatNumber(best)}`
      : `infeasible by ${formatNumber(violation)}`,
    failures > 0 && `${formatCount(failures)} failed`,
    rate !== undefined && rateText(rate),
    `generation ${formatCount(generation)}${settings.generations ? `/${formatCount(settings.generations)}` : ""}`,
  ]
    .filter(Boolean)
    .join(" | ");
}

function wholeSeconds(seconds: number): string {
  return seconds < 60 ? `${seconds} s` : formatDuration(seconds);
}

function rateText(perSecond: number): string {
  const [rate, unit] =
    perSecond >= 1 ? [perSecond, "s"] : perSecond >= 1 / 60 ? [60 * perSecond, "min"] : [3600 * perSecond, "h"];
  return `${rate < 100 ? formatNumber(rate, 2) : formatCount(Number(rate.toPrecision(3)))}/${unit}`;
}
