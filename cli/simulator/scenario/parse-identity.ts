import { requireNamed } from "../../files/names.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { IDENTITY_FIELDS, type Identity, identityFrom, identityValues } from "../../protocol/identity.ts";
import type { Written } from "./scenario-file.ts";
import { parseWritten } from "./scenario-values.ts";

/** The UID and the type decide what the device is, so they have keys of their own. */
const FREE_FIELDS = IDENTITY_FIELDS.slice(1, -1);

/** `identity` with one field of `get-identity` changed. Text is taken as it is, and a version may have points. */
export function withIdentityField(identity: Identity, key: string, written: Written): Identity {
  const names = FREE_FIELDS.map(({ name }) => name).join(", ");
  const field = requireNamed("field", FREE_FIELDS, key, `the fields here are ${names}`);
  const isVersion = field.type === "uint8" && typeof written === "string";
  const value = parseWritten(field, isVersion ? written.replaceAll(".", ",") : written);
  if (typeof value === "string" && value.length > (field.length ?? 1)) {
    throw new TinkerforgeError("syntax", `has ${value.length} characters, but there is room for ${field.length}`);
  }
  return identityFrom(identityValues(identity).with(IDENTITY_FIELDS.indexOf(field), value));
}
