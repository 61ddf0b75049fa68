import { pause } from "../../connection/pause.ts";
import { parseDurationMs } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { paletteFor } from "../../output/colour.ts";
import { withLiveView } from "../../output/live-view.ts";
import { printLine } from "../../output/records.ts";
import type { Session } from "../../session/session.ts";
import type { Stage } from "../output/stage.ts";
import { onStage, optionalRig } from "./context.ts";
import { drawMonitor } from "./monitor-view.ts";

const POLL_MS = 80;

export async function monitor(args: Arguments, session: Session): Promise<void> {
  const { stdout, signal, env } = session.host;
  const durationMs = option(args, "duration", parseDurationMs) ?? Infinity;
  const rig = await optionalRig(args, session);

  const poll = async (stage: Stage, show: (levels: Uint8Array, isSlave: boolean) => void): Promise<void> => {
    const endsAt = performance.now() + durationMs;
    session.host.watchReader?.();
    do {
      const isSlave = await stage.bricklet.isSlave();
      show(await stage.read(isSlave), isSlave);
      await stdout.drained?.();
      await pause(POLL_MS, signal);
    } while (!signal.aborted && performance.now() < endsAt);
  };

  await onStage(args, session, rig, (stage) => {
    if (!stdout.screen?.()) return poll(stage, changePrinter(session));
    const palette = paletteFor(stdout, env);
    return withLiveView(stdout, (draw) =>
      poll(stage, (levels, isSlave) => {
        const title = `DMX Bricklet ${stage.bricklet.uid}, ${isSlave ? "slave, receiving" : "master, sending"} ${levels.length} channels`;
        draw(drawMonitor(title, levels, rig?.fixtures ?? [], palette, stdout.screen?.()?.columns ?? 0));
      }),
    );
  });
}

/** Prints the whole frame first, and then a line for each change, in the form that `channels` takes. */
function changePrinter(session: Session): (levels: Uint8Array) => void {
  let shown: Uint8Array = new Uint8Array();
  return (levels) => {
    const changes = [...levels].flatMap((level, index) =>
      level === shown[index] ? [] : [[String(index + 1), level] as const],
    );
    if (changes.length > 0) printLine(session, changes);
    shown = levels;
  };
}
