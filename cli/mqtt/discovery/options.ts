import type { Given } from "../../grammar/word-reader.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { failAs } from "../exit-codes.ts";
import { wholeNumber } from "../settings.ts";
import { checkTopic } from "../topics.ts";

const INTERVAL_MS = { least: 20, usual: 5000, most: 86_400_000 };

export interface DiscoveryOptions {
  /** Where Home Assistant looks for descriptions. It ends in a slash. */
  readonly prefix: string;
  /** From one reading of the sensors to the next. */
  readonly intervalMs: number;
  /** Switches on the change callbacks that nobody has configured. */
  readonly usesCallbacks: boolean;
  readonly rig?: string;
}

/** Undefined without `--discovery`. */
export function resolveDiscoveryOptions(given: Given): DiscoveryOptions | undefined {
  if (!given.has("discovery")) {
    const stray = ["discovery-prefix", "discovery-interval", "discovery-callbacks", "rig"].find((name) =>
      given.has(name),
    );
    if (stray) throw new TinkerforgeError("syntax", `--${stray} needs --discovery`);
    return undefined;
  }
  const prefix = given.get("discovery-prefix") ?? "homeassistant";
  failAs("topicPrefix", "--discovery-prefix", () => checkTopic(prefix));
  const { least, usual, most } = INTERVAL_MS;
  const intervalMs = wholeNumber(given, "discovery-interval") ?? usual;
  if (intervalMs < least || intervalMs > most) {
    throw new TinkerforgeError("syntax", `--discovery-interval must be ${least} to ${most} ms, not ${intervalMs}`);
  }
  return {
    prefix: prefix.endsWith("/") ? prefix : `${prefix}/`,
    intervalMs,
    usesCallbacks: given.has("discovery-callbacks"),
    rig: given.get("rig"),
  };
}
