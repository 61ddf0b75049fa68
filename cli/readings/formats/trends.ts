import type { Round, Sample } from "../round.ts";

const BARS = "▁▂▃▄▅▆▇█";
const KEPT_ROUNDS = 60;

/** The last values of each reading, drawn as bars from the lowest of them to the highest. */
export class Trends {
  private histories = new Map<string, (number | undefined)[]>();

  add({ samples }: Round): void {
    const extended = ({ key, value }: Sample): (number | undefined)[] => {
      const level = value === undefined || typeof value === "string" ? undefined : Number(value);
      return [...(this.histories.get(key) ?? []), level].slice(-KEPT_ROUNDS);
    };
    this.histories = new Map(samples.map((sample) => [sample.key, extended(sample)]));
  }

  readonly draw = ({ key, value, decimals }: Sample, width: number): string => {
    const levels = (this.histories.get(key) ?? []).slice(-width);
    const known = levels.filter((level) => level !== undefined);
    const isSwitch = typeof value === "boolean";
    const lowest = isSwitch ? 0 : Math.min(...known);
    // A flicker of the last digit moves by one bar, and does not fill the whole height.
    const span = isSwitch ? 1 : Math.max(Math.max(...known) - lowest, (BARS.length - 1) / 10 ** decimals);
    const barOf = (level: number | undefined): string =>
      level === undefined ? " " : BARS.charAt(Math.round(((level - lowest) / span) * (BARS.length - 1)));
    return levels.map(barOf).join("").padEnd(width);
  };
}
