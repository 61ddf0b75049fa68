import type { Value } from "../../protocol/table.ts";
import { demand, type Hardware, type Model } from "../model.ts";
import type { Cancel } from "../timers.ts";

const EPOCH_MS = Date.UTC(2000, 0, 1);
const DAY_MS = 86_400_000;
const DISABLED = -1;

/** What the backup battery keeps. The weekday is a counter of its own, so it need not suit the date. */
interface Setting {
  readonly timeMs: number;
  readonly weekday: number;
  readonly setAt: number;
}

/** Both Real-Time Clocks. A new one starts at the same moment in every run: Saturday, 1 January 2000. */
export function clock(hardware: Hardware): Model {
  const { retained, timers } = hardware;
  if (!retained.has("clock")) retained.set("clock", { timeMs: EPOCH_MS, weekday: 6, setAt: performance.now() });
  const setting = (): Setting => retained.get("clock") as Setting;
  const nowMs = (): number => setting().timeMs + performance.now() - setting().setAt;
  let cancelAlarm: Cancel | undefined;

  /** Year to centisecond, weekday, timestamp. */
  const reading = (timeMs = nowMs()): Value[] => {
    const date = new Date(timeMs);
    const weekday =
      ((setting().weekday - 1 + Math.floor(timeMs / DAY_MS) - Math.floor(setting().timeMs / DAY_MS)) % 7) + 1;
    const calendar = [
      date.getUTCFullYear(),
      date.getUTCMonth() + 1,
      date.getUTCDate(),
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

  const armAlarm = (): void => {
    cancelAlarm?.();
    const alarm = hardware.generic<number[]>("get-alarm");
    const [intervalS = DISABLED] = alarm.splice(6);
    const hasMoment = alarm.some((part) => part !== DISABLED);
    const matches = (second: number): boolean => {
      const [, month, day, hour, minute, seconds, , weekday] = reading(1000 * second);
      return (
        hasMoment &&
        [month, day, hour, minute, seconds, weekday].every(
          (part, index) => alarm[index] === DISABLED || alarm[index] === part,
        )
      );
    };
    let second = Math.floor(nowMs() / 1000);
    // Once it has rung, an alarm with an interval sets itself that much later.
    let repeatAt = hasMoment ? undefined : second + intervalS;
    const tick = (): void => {
      second++;
      if (repeatAt === undefined ? matches(second) && !matches(second - 1) : second === repeatAt) {
        hardware.emit("alarm", ...reading(1000 * second));
        if (intervalS !== DISABLED) repeatAt = second + intervalS;
      }
      cancelAlarm = timers.after(1000 * (second + 1) - nowMs(), tick);
    };
    if (hasMoment || intervalS > 0) cancelAlarm = timers.after(1000 * (second + 1) - nowMs(), tick);
  };
  hardware.generic("set-alarm", ...Array(7).fill(DISABLED));
  hardware.generic("set-offset", (retained.get("offset") as number | undefined) ?? 0);

  return {
    handlers: {
      "set-date-time": (
        ...[year, month, day, hour, minute, second, centisecond, weekday]: [
          number,
          number,
          number,
          number,
          number,
          number,
          number,
          number,
        ]
      ) => {
        const timeMs = Date.UTC(year, month - 1, day, hour, minute, second, 10 * centisecond);
        demand(new Date(timeMs).getUTCDate() === day);
        retained.set("clock", { timeMs, weekday, setAt: performance.now() });
        armAlarm();
      },
      "get-date-time": () => reading(),
      "get-timestamp": () => reading().slice(-1),
    },
    afterSetting: { "set-alarm": armAlarm, "set-offset": (offset: number) => retained.set("offset", offset) },
  };
}
