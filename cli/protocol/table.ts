// The shape of the tables that the generator writes from device-specs/.

export type IntegerType = `${"int" | "uint"}${8 | 16 | 32 | 64}`;
export type WireType = IntegerType | "float" | "bool" | "char" | "string";

/** 64-bit integers are `bigint`; chars and strings hold Latin-1 text. */
export type Scalar = number | bigint | boolean | string;
export type Value = Scalar | readonly Scalar[];

export interface Symbols {
  readonly group: string;
  /** By full name. Where two names share a value, the later one is printed. */
  readonly values: Readonly<Record<string, number | boolean | string>>;
}

/** What a number means. "dynamic" depends on a setting of the device. */
export interface Quantity {
  readonly name: string;
  readonly range?: readonly (readonly [number | string, number | string])[] | "dynamic";
  readonly unit?: string;
  readonly scale?: readonly [numerator: number, denominator: number] | "dynamic";
  readonly default?: Value;
}

export type Role = "length" | "chunk-offset" | "chunk-data" | "chunk-written" | "device-identifier";

export interface Field extends Quantity {
  readonly type: WireType;
  /** Items of an array or bytes of a string; for a whole stream, the most it may have. */
  readonly length?: number;
  readonly isStream?: true;
  readonly role?: Role;
  readonly symbols?: Symbols;
  readonly items?: readonly Quantity[];
}

export interface Stream {
  readonly name: string;
  readonly field: string;
  readonly direction: "in" | "out";
  readonly maxLength: number;
  readonly fixedLength?: number;
}

export type Section = "basic" | "advanced" | "callback-configuration" | "internal";

/** One packet type: a function, or a callback, whose payload is its `response`. */
export interface Message {
  readonly id: number;
  readonly name: string;
  readonly alias?: string;
  readonly summary?: string;
  readonly section?: Section;
  /**
   * Whether a call is repeated after a restart, a "setting" before any "callback"; if absent, "callback" for a
   * function of the section callback-configuration without a response, and "never" for all others.
   */
  readonly restore?: "setting" | "callback" | "never";
  readonly sinceFirmware?: string;
  readonly acknowledged?: boolean;
  readonly request: readonly Field[];
  readonly response: readonly Field[];
  readonly stream?: Stream;
}

export interface Device {
  readonly name: string;
  readonly displayName: string;
  readonly summary: string;
  readonly identifier: number;
  readonly functions: readonly Message[];
  readonly callbacks: readonly Message[];
}

export function isArrayField(field: Field): field is Field & { length: number } {
  return field.length !== undefined && field.type !== "string";
}

export function isArray(value: Value | null): value is readonly Scalar[] {
  return Array.isArray(value);
}
