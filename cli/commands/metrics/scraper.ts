import { prometheusFormatter } from "../../readings/formats/prometheus.ts";
import type { Formatter } from "../../readings/formats/text.ts";
import { problemReporter } from "../../readings/repeat.ts";
import type { Round } from "../../readings/round.ts";
import { checkSelectors } from "../../readings/round.ts";
import type { StackReader } from "../../readings/stack-reader.ts";

/** Reads the stack on demand, and logs what goes wrong with it. */
export class Scraper {
  private readonly failure = new AbortController();
  /** Comes when a scrape has failed, with the error as its reason. An outage is no such failure. */
  readonly failed = this.failure.signal;
  private readonly format: Formatter;
  private readonly tellProblems: (round: Round) => void;
  private running: Promise<string> | undefined;
  private hasConnected = false;

  constructor(
    private readonly reader: StackReader,
    warn: (message: string) => void,
  ) {
    this.format = prometheusFormatter(warn);
    this.tellProblems = problemReporter(warn);
  }

  /** Scrapes that overlap share one round. */
  scrape(): Promise<string> {
    this.running ??= this.readRound()
      .catch((error) => {
        this.failure.abort(error);
        throw error;
      })
      .finally(() => {
        this.running = undefined;
      });
    return this.running;
  }

  private async readRound(): Promise<string> {
    const round = await this.reader.read();
    // A device that is plugged in later must not end the service, so from then on a misfit is only logged.
    if (!this.hasConnected) checkSelectors(round);
    if (round.isConnected) this.hasConnected = true;
    if (!this.reader.signal.aborted) this.tellProblems(round);
    return this.format(round);
  }
}
