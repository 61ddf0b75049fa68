import { checkPort, checkSecret } from "../connection/endpoint.ts";
import { quote, TinkerforgeError, within } from "../protocol/errors.ts";
import type { Environment } from "../session/host.ts";
import type { Settings } from "../session/settings.ts";
import { unescapeText } from "./escapes.ts";
import { integerLiteral } from "./literals.ts";
import type { Given } from "./word-reader.ts";

/** Applies global options, and failing those the variables of `env`, over `base`. */
export function resolveSettings(base: Settings, given: Given, env: Environment = {}): Settings {
  const escapedInput = base.escapedInput && !given.has("no-escaped-input");
  const separator = (name: string, fallback: string): string => {
    const text = given.get(name);
    return text !== undefined && escapedInput ? within(`--${name}`, () => unescapeText(text)) : (text ?? fallback);
  };
  const port = given.get("port");
  const defaultPort = (): number =>
    env.TINKERFORGE_PORT ? parsePort("TINKERFORGE_PORT", env.TINKERFORGE_PORT) : base.port;
  return {
    host: given.get("host") ?? (env.TINKERFORGE_HOST || base.host),
    port: port === undefined ? defaultPort() : checkPort("--port", parseInteger("--port", port)),
    secret: checkSecret(given.get("secret") ?? (env.TINKERFORGE_SECRET || base.secret)),
    isHostChosen: given.has("host") || !!env.TINKERFORGE_HOST,
    isPortChosen: port !== undefined || !!env.TINKERFORGE_PORT,
    itemSeparator: separator("item-separator", base.itemSeparator),
    groupSeparator: separator("group-separator", base.groupSeparator),
    arrayEllipsis: separator("array-ellipsis", base.arrayEllipsis),
    escapedInput,
    escapedOutput: base.escapedOutput && !given.has("no-escaped-output"),
    symbolicInput: base.symbolicInput && !given.has("no-symbolic-input"),
    symbolicOutput: base.symbolicOutput && !given.has("no-symbolic-output"),
    json: base.json || given.has("json"),
    units: base.units || given.has("units"),
  };
}

/** The value of an option that the Shell bindings read like an argument, so without leading zeros. */
export function parseInteger(name: string, text: string): number {
  const value = integerLiteral(text);
  if (value !== undefined) return Number(value);
  const advice = /^0\d+$/.test(text) ? "; leave out leading zeros" : "";
  throw new TinkerforgeError("syntax", `${name} needs a whole number, not ${quote(text)}${advice}`);
}

/** A port in a place that the Shell bindings do not have. */
export function parsePort(name: string, text: string): number {
  return checkPort(name, parseInteger(name, text.replace(/^0+(?=\d)/, "")));
}
