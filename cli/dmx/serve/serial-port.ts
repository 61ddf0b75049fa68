import { existsSync } from "node:fs";
import type * as Bindings from "@serialport/bindings-cpp";
import { messageOf, TinkerforgeError } from "../../protocol/errors.ts";
import { groupAdvice, mayOpen } from "./interfaces.ts";
import { loadOptional } from "./load-optional.ts";

/** Opens a port at the speed and framing of DMX512. */
export async function openSerialPort(path: string): Promise<Bindings.BindingPortInterface> {
  const { autoDetect } = loadOptional<typeof Bindings>("@serialport/bindings-cpp", 13);
  try {
    return await autoDetect().open({ path, baudRate: 250_000, dataBits: 8, parity: "none", stopBits: 2 });
  } catch (cause) {
    throw new TinkerforgeError("other", adviceFor(path, messageOf(cause)), { cause });
  }
}

function adviceFor(path: string, message: string): string {
  if (!existsSync(path)) return "there is no such port; 'dmx serve --list' shows the candidates";
  if (!mayOpen(path)) return groupAdvice(path);
  return /cannot lock/i.test(message) ? "another program is using the port" : message.replace(/^Error:? /, "");
}
