// The files of device-specs/ as their JSON Schemas describe them.
import type { Field, Message } from "../cli/protocol/table.ts";

export type FieldSpec = Omit<Field, "symbols" | "isStream"> & { readonly symbols?: string };
export type SymbolsSpec = Readonly<Record<string, Readonly<Record<string, number | boolean | string>>>>;

export interface MessageSpec extends Omit<Message, "stream" | "request" | "response"> {
  readonly stream?: { readonly field: string; readonly fixedLength?: number };
  readonly request?: readonly FieldSpec[];
  readonly response?: readonly FieldSpec[];
  readonly payload?: readonly FieldSpec[];
}

export interface SharedSpec {
  readonly symbols?: SymbolsSpec;
  readonly functions?: readonly MessageSpec[];
}

export interface DeviceSpec extends SharedSpec {
  readonly name: string;
  readonly displayName: string;
  readonly summary: string;
  readonly identifier: number;
  readonly include: readonly string[];
  readonly includedSinceFirmware?: Readonly<Record<string, string>>;
  readonly callbacks?: readonly MessageSpec[];
}

/** Records a mistake at a place inside one file. */
export type Report = (place: string, problem: string) => void;

export const STREAM_SUFFIX = "-low-level";
