// A stack whose getters give random answers, each the same every time. It shares nothing with the simulator.
import { createHash } from "node:crypto";
import { loadDevice } from "../../cli/protocol/catalog.ts";
import { decodePayload, encodePayload, payloadSize } from "../../cli/protocol/payload.ts";
import { decodeUid } from "../../cli/protocol/uid.ts";
import { frame, startRawDaemon } from "../support/raw-daemon.ts";

const ENUMERATED = 253;
const ENUMERATE = 254;
const IDENTITY = 255;
const ODD_TEXTS = ["", "null", "a: #b", " \\N\n", "\x1b[2J\xa0ü", "1e3", "*x", "'\"", "<<"];
const ODD_POSITIONS = ["\0", "A", " ", "~", "\\", "\xff", "-", "0"];
const CENTURY_CS = 3_155_760_000_00;

/** `isWild` gives any bytes and odd text, where otherwise values keep to their documented ranges and symbols. */
export async function startOriginals(devices, { seed = 1, isWild = false } = {}) {
  const byAddress = new Map();
  for (const device of devices)
    byAddress.set(decodeUid(device.uid), { ...device, table: await loadDevice(device.name) });
  const identityOf = (device) => identityHex(device, randomFor(`${seed} ${device.uid}`), isWild);
  return startRawDaemon(({ uid, id, hex, answer }, socket) => {
    if (id === ENUMERATE) {
      for (const [address, device] of byAddress) socket.write(frame(address, ENUMERATED, `${identityOf(device)}00`));
    }
    const device = byAddress.get(uid);
    if (!device || device.isMute) return;
    if (id === IDENTITY) return answer(identityOf(device));
    const getter = device.table.functions.find((each) => each.id === id);
    const outputs = outputsOf(device, getter, randomFor(`${seed} ${uid} ${id} ${hex}`), isWild);
    answer(encodePayload(getter.response, outputs).toString("hex"));
  });
}

function randomFor(key) {
  let count = 0;
  const bytes = (length) => createHash("shake256", { outputLength: length }).update(`${key} ${count++}`).digest();
  const below = (limit) => Math.floor((bytes(6).readUIntLE(0, 6) / 2 ** 48) * limit);
  return { bytes, below, pick: (items) => items[below(items.length)] };
}

function identityHex({ uid, table, identifier = table.identifier }, { bytes, pick }, isWild) {
  const payload = Buffer.alloc(25);
  payload.write(uid);
  payload.write(pick(isWild ? ODD_TEXTS : ["0", "6qY", "2uc"]), 8, "latin1");
  payload.write(pick(isWild ? ODD_POSITIONS : [..."abcdz01"]), 16, "latin1");
  payload.set(bytes(6), 17);
  payload.writeUInt16LE(identifier, 23);
  return payload.toString("hex");
}

function outputsOf(device, { name, response }, random, isWild) {
  // Some firmware cannot say just anything: a clock tells a date, and a list has its length.
  if (name === "get-timestamp") return [device.timestamp ?? 10n * BigInt(random.below(CENTURY_CS))];
  if (name.endsWith("-identifiers-low-level")) return [random.below(5), 0, [...random.bytes(response[2].length)]];
  const outputs = decodePayload(response, random.bytes(payloadSize(response)), 0);
  return response.map((field, index) => {
    if (field.name === "direction") return random.pick(["i", "o"]);
    if (field.name === "last-change") return random.below(900);
    if (isWild) return outputs[index];
    const tame = (item) => inRange(field, item, random);
    return Array.isArray(outputs[index]) ? outputs[index].map(tame) : tame(outputs[index]);
  });
}

function inRange({ type, range, symbols, name }, wild, { pick, below }) {
  if (symbols) return pick(Object.values(symbols.values));
  if (name === "temperature" && !range) return below(100);
  if (!Array.isArray(range)) return wild;
  const [from, to] = pick(range);
  if (type === "char") return from;
  const value = Number(from) + below(Math.min(Number(to), type === "int16" ? 32767 : Infinity) - Number(from) + 1);
  if (type === "float") return Math.fround(below(2000) / 1000 - 1);
  return type === "int16" ? Math.max(value, -32768) : value;
}
