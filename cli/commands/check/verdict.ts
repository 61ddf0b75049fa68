import { messageOf, printable, quote, TinkerforgeError } from "../../protocol/errors.ts";
import { type Measurement, type Round, type Sample, textOf, UNKNOWN, unitOf } from "../../readings/round.ts";
import { alerts, type Range } from "./range.ts";

/** In the order of their exit codes. */
export const STATES = ["OK", "WARNING", "CRITICAL", "UNKNOWN"] as const;
export type State = (typeof STATES)[number];
/** From the mildest to the worst. */
export const SEVERITY: readonly State[] = ["OK", "UNKNOWN", "WARNING", "CRITICAL"];
/** Of our units, the only ones that performance data may have. */
const PERFORMANCE_UNITS = ["%", "s"];

export interface Thresholds {
  readonly warning?: Range;
  readonly critical?: Range;
}

export interface Verdict {
  /** A reading's key, or a selector that has no reading behind it. */
  readonly key: string;
  readonly state: State;
  readonly measurement: Measurement;
  readonly unit: string;
  /** Why it is unknown, where the round tells. */
  readonly reason?: string;
}

/** One verdict for each reading, and one for each selector that has given none. */
export function judge({ samples, problems, isConnected }: Round, thresholds: Thresholds): Verdict[] {
  const explain = (error: unknown): string => (isConnected ? messageOf(error) : "no connection to the daemon");
  const isAbout = (subject: string, { key, source }: Sample): boolean =>
    source?.uid === subject || key.startsWith(`${subject}.`);
  const verdicts = samples.map((sample): Verdict => {
    const problem = problems.find(({ subject }) => isAbout(subject, sample));
    const reason = problem && explain(problem.error);
    return { key: sample.key, state: stateOf(sample, thresholds), measurement: sample, unit: unitOf(sample), reason };
  });
  const unmatched = problems.filter(({ subject }) => !samples.some((sample) => isAbout(subject, sample)));
  const unknown = (key: string, reason: string): Verdict => ({
    key,
    state: "UNKNOWN",
    measurement: UNKNOWN,
    unit: "",
    reason,
  });
  // A renamed reading whose device has never answered has a sample, which does not know its device.
  const orphan = verdicts.findIndex((_, index) => samples[index]?.isRenamed && !samples[index].source);
  const [first] = unmatched;
  if (orphan >= 0 && first && unmatched.length === 1)
    return verdicts.with(orphan, unknown(verdicts[orphan]?.key ?? "", explain(first.error)));
  verdicts.push(...unmatched.map(({ subject, error }) => unknown(subject || "stack", explain(error))));
  return verdicts.length > 0 ? verdicts : [unknown("stack", "the selectors have no readings")];
}

function stateOf({ key, value }: Sample, { warning, critical }: Thresholds): State {
  if (value === undefined) return "UNKNOWN";
  if (typeof value === "string" && (warning || critical)) {
    throw new TinkerforgeError("syntax", `${key} is ${quote(value)}, and a range needs a number`);
  }
  if (alerts(critical, Number(value))) return "CRITICAL";
  return alerts(warning, Number(value)) ? "WARNING" : "OK";
}

export function worstOf(verdicts: readonly Verdict[]): State {
  return SEVERITY.findLast((state) => verdicts.some((verdict) => verdict.state === state)) ?? "OK";
}

/** The one line of a plug-in. If anything is wrong, its text names only that, the worst first. */
export function lineOf(verdicts: readonly Verdict[], thresholds: Thresholds): string {
  const worst = worstOf(verdicts);
  const shown = verdicts
    .filter(({ state }) => worst === "OK" || state !== "OK")
    .sort((a, b) => SEVERITY.indexOf(b.state) - SEVERITY.indexOf(a.state));
  const data = verdicts.flatMap((verdict) => performanceOf(verdict, thresholds));
  return statusLine(worst, shown.map(describe).join(", "), data);
}

export function statusLine(state: State, text: string, data: readonly string[] = []): string {
  const performance = data.length > 0 ? ` | ${data.join(" ")}` : "";
  return `TINKERFORGE ${state} - ${printable(text).replaceAll("|", "¦")}${performance}\n`;
}

function describe({ key, measurement, unit, reason }: Verdict): string {
  if (measurement.value === undefined) return `${key} is unknown${reason ? ` (${reason})` : ""}`;
  return `${key} is ${textOf(measurement)}${unit && ` ${unit}`}`;
}

/** A value must be a number, so an unknown one and a text are left out. */
function performanceOf({ key, measurement, unit }: Verdict, { warning, critical }: Thresholds): string[] {
  const { value } = measurement;
  if (value === undefined || typeof value === "string") return [];
  const number = typeof value === "boolean" ? Number(value) : textOf(measurement);
  const fields = [
    `${number}${PERFORMANCE_UNITS.includes(unit) ? unit : ""}`,
    warning?.text ?? "",
    critical?.text ?? "",
  ];
  return [`'${key}'=${fields.join(";").replace(/;+$/, "")}`];
}
