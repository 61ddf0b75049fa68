import { TinkerforgeError } from "../../protocol/errors.ts";
import { findOperation } from "../../protocol/operation.ts";
import type { Value } from "../../protocol/table.ts";
import { type Answers, demand, type Hardware, type Model } from "../model.ts";
import { ClockAlarm, DISABLED } from "./clock-alarm.ts";
import { tolerating } from "./tolerance.ts";

const EPOCH_MS = Date.UTC(2000, 0, 1);
const DAY_MS = 86_400_000;
const SUNDAY = 7;

type DateTime = [number, number, number, number, number, number, number, number];

/** What the backup battery keeps. The weekday is a counter of its own, so it need not suit the date. */
interface Setting {
  readonly timeMs: number;
  readonly weekday: number;
  readonly setAt: number;
  /** The month and day as they were given, which may be 30 February. */
  readonly date?: readonly [month: number, day: number];
}

/**
 * The Real-Time Clock (firmware 2.0.1) and its version 2.0 (2.0.4). A new one starts at the same moment in every run:
 * Saturday, 1 January 2000.
 */
export function clock(hardware: Hardware): Model {
  const { retained } = hardware;
  if (!retained.has("clock")) retained.set("clock", { timeMs: EPOCH_MS, weekday: 6, setAt: performance.now() });
  const setting = (): Setting => retained.get("clock") as Setting;
  const nowMs = (): number => setting().timeMs + performance.now() - setting().setAt;
  const isV2 = hardware.table.name.includes("-v2-");
  let isAlarmSet = false;

  /** Year to centisecond, weekday, timestamp. */
  const reading = (timeMs = nowMs()): Value[] => {
    const date = new Date(timeMs);
    const days = Math.floor(timeMs / DAY_MS) - Math.floor(setting().timeMs / DAY_MS);
    const weekday = ((setting().weekday + 6 + days) % 7) + 1;
    // Version 2.0 carries a day too many over into the next month.
    const givenDate = days === 0 && !isV2 ? setting().date : undefined;
    const calendar = [
      date.getUTCFullYear(),
      ...(givenDate ?? [date.getUTCMonth() + 1, date.getUTCDate()]),
      date.getUTCHours(),
      date.getUTCMinutes(),
      date.getUTCSeconds(),
    ];
    return [
      ...calendar,
      Math.floor(date.getUTCMilliseconds() / 10),
      weekday,
      BigInt(Math.floor((timeMs - EPOCH_MS) / 10) * 10),
    ];
  };

  const momentAt = (second: number): number[] => {
    const parts = reading(1000 * second) as number[];
    return [...parts.slice(1, 6), ...parts.slice(7, 8)];
  };
  const ring = (second: number): void => hardware.emit("alarm", ...reading(1000 * second));
  const alarm = new ClockAlarm(hardware, { nowMs, momentAt, ring }, isV2);
  hardware.generic("set-offset", (retained.get("offset") as number | undefined) ?? 0);
  const setDateTime = (...[year, month, day, hour, minute, second, centisecond, weekday]: DateTime): void => {
    const timeMs = Date.UTC(year, month - 1, day, hour, minute, second, 10 * centisecond);
    retained.set("clock", { timeMs, weekday, setAt: performance.now(), date: [month, day] });
    alarm.arm();
  };
  const items = findOperation(hardware.table.functions, "set-date-time")?.inputs;

  return tolerating(
    hardware,
    { interval: "unchecked" },
    {
      handlers: {
        "set-date-time": setDateTime,
        "get-date-time": () => reading(),
        "get-timestamp": () => reading().slice(-1),
        "set-alarm": (...parts: number[]) => {
          const intervalS = parts[6] ?? DISABLED;
          demand(intervalS > 0 || intervalS === DISABLED || (isV2 && intervalS < 0));
          isAlarmSet = true;
          alarm.set(parts.slice(0, 6), intervalS);
        },
        // Version 2.0 answers with what it was last told, and so with zeros after power-up.
        "get-alarm": () => [...(isV2 && !isAlarmSet ? Array(6).fill(0) : alarm.moment), alarm.intervalS],
      },
      afterSetting: { "set-offset": (offset: number) => retained.set("offset", offset) },
      inputs: {
        "date-time": {
          field: { type: "uint16", length: 8, items },
          isEvent: true,
          apply: (parts: DateTime) => setDateTime(...parts),
        },
      },
      twin,
    },
  );
}

function twin(answers: Answers): Record<string, Value> {
  const [timestamp] = answers<[bigint]>("get-timestamp") ?? [];
  if (timestamp === undefined) return {};
  const date = new Date(EPOCH_MS + Number(timestamp));
  const year = date.getUTCFullYear();
  if (!(year >= 1000 && year <= 9999)) throw new TinkerforgeError("other", `its timestamp ${timestamp} is no date`);
  const parts = date.toISOString().split(/\D/, 6).map(Number);
  return { "date-time": [...parts, Math.floor(date.getUTCMilliseconds() / 10), date.getUTCDay() || SUNDAY] };
}
