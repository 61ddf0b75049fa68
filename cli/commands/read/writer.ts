import { MAX_BACKLOG_BYTES } from "../../connection/throttle.ts";
import { DropCounter } from "../../connection/warnings.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { unknownName } from "../../protocol/unknown-name.ts";
import { FORMATS, type Format } from "../../readings/formats/names.ts";
import { type Formatter, jsonFormatter, keyValueFormatter } from "../../readings/formats/text.ts";
import type { Schedule } from "../../readings/repeat.ts";
import type { Selector } from "../../readings/selector.ts";
import type { Session } from "../../session/session.ts";
import type { RoundWriter } from "./round-writer.ts";

/** Checks the options of the output, and writes nothing yet. */
export async function openWriter(
  args: Arguments,
  session: Session,
  selectors: readonly Selector[],
  schedule: Schedule | undefined,
): Promise<RoundWriter> {
  const chosen = option(args, "format", parseFormat) ?? (session.settings.json ? "json" : undefined);
  if (session.settings.json && chosen !== "json")
    throw new TinkerforgeError("syntax", `--json contradicts --format ${chosen}`);
  if (chosen === "scenario" && schedule)
    throw new TinkerforgeError("syntax", "a scenario is one round, so it takes no --every");
  const command = args.text("execute");
  if (command !== undefined && chosen !== undefined) {
    throw new TinkerforgeError("syntax", "--execute takes the place of printing, so it takes no --format or --json");
  }
  if (command !== undefined) return (await import("./execute.ts")).executeWriter(command, session, selectors);
  const isTerminal = session.host.stdout.screen?.() !== undefined;
  const format = chosen ?? (isTerminal ? "table" : "key-value");
  if (format === "table" && isTerminal && schedule) return (await import("./live.ts")).liveWriter(session, schedule);
  return printer(await formatterFor(format, args, session), session);
}

function parseFormat(text: string): Format {
  const format = FORMATS.find((each) => each === text.toLowerCase());
  if (!format) throw unknownName("format", text, FORMATS);
  return format;
}

async function formatterFor(format: Format, args: Arguments, session: Session): Promise<Formatter> {
  switch (format) {
    case "key-value":
      return keyValueFormatter(session.settings, args.flag("timestamp"));
    case "json":
      return jsonFormatter(session.settings, args.flag("timestamp"));
    case "table":
      return (await import("./live.ts")).tableFormatter(session.host.stdout, session);
    case "csv":
      throw new Error("csv");

    case "influx":
      return (await import("../../readings/formats/influx.ts")).influxFormatter(session.warn);
    case "prometheus":
      return (await import("../../readings/formats/prometheus.ts")).prometheusFormatter(session.warn);

    case "scenario":
      return (await import("../../readings/formats/scenario.ts")).scenarioFormatter(session.warn);
  }
}

function printer(format: Formatter, { host: { stdout }, warn }: Session): RoundWriter {
  const drops = new DropCounter(warn, "round", `${MAX_BACKLOG_BYTES / 2 ** 20} MiB of output are still unread`);
  return {
    write(round) {
      if ((stdout.unreadBytes?.() ?? 0) > MAX_BACKLOG_BYTES) drops.add();
      else stdout.write(format(round));
    },
    finish: () => drops.report(),
  };
}
