import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { decodeUid } from "../protocol/uid.ts";
import type { Connection } from "./connection.ts";

/** A UID, or a search for the only device of a type: anywhere (`@`) or on one port (`@a`). */
export type Address = number | { readonly port?: string };

export function parseAddress(text: string): Address {
  if (text[0] !== "@") return decodeUid(text);
  if (!/^@[a-z\d]?$/i.test(text)) {
    throw new TinkerforgeError("syntax", `${quote(text)} is neither @ nor @ and one port, such as @a`);
  }
  return { port: text[1] };
}

/** The UID that an address stands for, among the devices called `names`. */
export async function resolveAddress(
  connection: Connection,
  address: Address,
  names: readonly string[],
): Promise<number> {
  if (typeof address === "number") return address;
  const { findOnly } = await import("./discover.ts");
  return decodeUid((await findOnly(connection, names, address.port)).uid);
}
