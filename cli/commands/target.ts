import type { DeviceGrammar } from "../grammar/options.ts";
import type { Given, WordReader } from "../grammar/word-reader.ts";
import { printList } from "../output/create-printer.ts";
import { DEVICE_NAMES, requireDevice } from "../protocol/catalog.ts";
import { TinkerforgeError } from "../protocol/errors.ts";
import { findOperation, listOperations, type Operation } from "../protocol/operation.ts";
import type { Device } from "../protocol/table.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import type { Session } from "../session/session.ts";

/** What a `call` or `dispatch` line names. */
export interface Target {
  readonly device: Device;
  readonly uid: string;
  readonly operation: Operation;
  readonly words: readonly string[];
  /** The options of all levels, whose names do not overlap. */
  readonly given: Given;
}

/** Reads `[options] <device> [options] <uid> <operation> ...`; undefined if the line asked for help or a list. */
export async function readTarget(
  grammar: DeviceGrammar,
  reader: WordReader,
  session: Session,
): Promise<Target | undefined> {
  const { command, noun } = grammar;
  const given: Given = new Map();
  const help = async (device?: Device, operation?: Operation): Promise<undefined> =>
    void (await import("./help.ts")).printTargetHelp(session.host, grammar, device, operation);

  const deviceName = reader.nextArgument(grammar.commandOptions, given);
  if (given.has("help")) return help();
  if (given.has("list-devices")) return void printList(session, "devices", DEVICE_NAMES);
  if (deviceName === undefined) {
    throw new TinkerforgeError("syntax", `missing <device>; '${command} --list-devices' lists them`);
  }
  reader.descend();
  const device = await requireDevice(deviceName);

  const messages = noun === "function" ? device.functions : device.callbacks;
  const names = (): string[] => listOperations(messages).map(({ name }) => name);
  const listing = (): string => `'${command} ${device.name} --list-${noun}s' lists the ${noun}s`;
  const uid = reader.nextArgument(grammar.deviceOptions, given);
  const name = reader.nextArgument(grammar.deviceOptions, given);
  // Help for an operation needs no UID.
  if (given.has("help")) return help(device, findOperation(messages, uid ?? ""));
  if (given.has(`list-${noun}s`)) return void printList(session, `${noun}s`, names());
  if (uid === undefined || name === undefined) {
    const missing =
      uid === undefined ? `<uid> <${noun}>` : findOperation(messages, uid) ? `<uid> before ${uid}` : `<${noun}>`;
    throw new TinkerforgeError("syntax", `missing ${missing}; 'enumerate' shows the UIDs, ${listing()}`);
  }
  reader.descend();
  const operation = findOperation(messages, name);
  if (!operation) throw unknownName(noun, name, names(), listing());

  const words = reader.remainingArguments(grammar.operationOptions(operation.outputs.length > 0), given);
  return given.has("help") ? help(device, operation) : { device, uid, operation, words, given };
}
