// The table of `read`, still or live.
import { paletteFor } from "../../output/colour.ts";
import { LiveView } from "../../output/live-view.ts";
import { printable } from "../../protocol/errors.ts";
import { drawTable } from "../../readings/formats/table.ts";
import type { Formatter } from "../../readings/formats/text.ts";
import { Trends } from "../../readings/formats/trends.ts";
import type { Schedule } from "../../readings/repeat.ts";
import type { Round } from "../../readings/round.ts";
import type { Output } from "../../session/host.ts";
import type { Session } from "../../session/session.ts";
import type { RoundWriter } from "./round-writer.ts";

/** So that a resized window is filled long before the next round. */
const REDRAW_MS = 250;
const KEPT_WARNINGS = 20;

export function tableFormatter(output: Pick<Output, "write" | "screen">, { host }: Session): Formatter {
  const palette = paletteFor(output, host.env);
  let separator = "";
  return ({ samples }) => {
    const lines = drawTable(samples, { palette, columns: output.screen?.()?.columns ?? Infinity });
    const text = lines.length > 0 ? `${separator}${lines.join("\n")}\n` : "";
    separator = "\n";
    return text;
  };
}

/** Redraws the table in place. At the end, the last table and the warnings stay on the ordinary screen. */
export function liveWriter(session: Session, { periodMs }: Schedule): RoundWriter {
  const { stdout, env } = session.host;
  const palette = paletteFor(stdout, env);
  const trends = new Trends();
  let warnings: { time: Date; message: string }[] = [];
  let live: { view: LiveView; timer: NodeJS.Timeout; round: Round } | undefined;

  const draw = (): void => {
    if (!live) return;
    const { columns = 80, rows = 24 } = stdout.screen?.() ?? {};
    const { time, samples, isConnected } = live.round;
    const state = isConnected ? `every ${periodMs / 1000} s` : "not connected";
    const head = [palette.dim(`${clockOf(time)}  ${state}  Ctrl-C ends`.slice(0, columns)), ""];
    const latest = warnings.at(-1);
    const foot = latest
      ? ["", palette.yellow(`${clockOf(latest.time)}  ${printable(latest.message)}`.slice(0, columns))]
      : [];
    const table = drawTable(samples, { palette, columns, trendOf: trends.draw });
    const room = Math.max(2, rows - head.length - foot.length);
    if (table.length > room) table.splice(room - 1, Infinity, palette.dim(`and ${table.length - room + 1} more`));
    live.view.draw([...head, ...table, ...foot]);
  };
  return {
    write(round) {
      session.host.endOnHangUp?.();
      live ??= { view: new LiveView(stdout), timer: setInterval(draw, REDRAW_MS), round };
      live.round = round;
      trends.add(round);
      draw();
    },
    warn(message) {
      warnings = [...warnings, { time: new Date(), message }].slice(-KEPT_WARNINGS);
    },
    finish() {
      clearInterval(live?.timer);
      live?.view.close();
      if (live) stdout.write(tableFormatter(stdout, session)(live.round));
      for (const { time, message } of warnings) session.warn(`${clockOf(time)} ${message}`);
    },
  };
}

function clockOf(time: Date): string {
  return time.toTimeString().slice(0, 8);
}
