import { TinkerforgeError } from "../protocol/errors.ts";
import type { Device, Field, Value } from "../protocol/table.ts";
import type { Timers } from "./timers.ts";

/** Takes a function's arguments and returns its outputs; a setter's return value is ignored. */
export type Handler = (...inputs: never[]) => unknown;

/** Something outside the device that a scenario can change, such as a button. */
export interface Input {
  readonly field: Omit<Field, "name">;
  /** Happens once, like a received message or a setting, instead of lasting through a reset. */
  readonly isEvent?: true;
  /** What may follow its name after a point, to choose one of many. */
  readonly channels?: RegExp;
  apply(value: never, channel?: string): void;
}

/** What a real device has answered to a getter; undefined if it was not asked. */
export type Answers = <Outputs extends readonly Value[]>(getter: string, ...inputs: Value[]) => Outputs | undefined;

/** What a device does beyond what its spec implies. A reset makes a new one. */
export interface Model {
  /** By function name; a stream may be handled whole or by chunk. */
  readonly handlers?: Readonly<Record<string, Handler>>;
  /** Run after the generic behaviour has stored a setter's arguments. */
  readonly afterSetting?: Readonly<Record<string, Handler>>;
  readonly inputs?: Readonly<Record<string, Input>>;
  /**
   * The inputs that make the handlers give a real device's answers. An input that is named after a getter's output,
   * as `get-edge-count.count.0` is, needs no mention.
   */
  twin?(answers: Answers): Record<string, Value>;
  /** The firmware accepts values outside the documented ranges. */
  readonly isLenient?: true;
  /** What a person would see, as lines of text. */
  view?(): string[];
  /** What it sends on a DMX line. */
  levels?(): readonly number[];
}

/** What a model may use of the device it runs in. */
export interface Hardware {
  readonly table: Device;
  readonly timers: Timers;
  /** Survives a reset, like flash or a backup battery. */
  readonly retained: Map<string, unknown>;
  /** Sends a callback; a stream by its whole name is cut into chunks. */
  emit(callback: string, ...values: Value[]): void;
  /** Runs a function as the spec alone implies it, to read a stored setting or a sensor. */
  generic<Outputs extends Value[] = Value[]>(name: string, ...inputs: Value[]): Outputs;
  /** Stores what a setting's getter returns, where the names in the spec do not tell how its setter works. */
  store(getter: string, ...outputs: Value[]): void;
  /** Says that a reading may have changed, for callbacks that wait for a change. */
  changed(): void;
  /** Resets the device. */
  restart(): void;
  /** Reports what leaves the device on its own wires, for whoever observes the simulation. */
  output(bytes: Uint8Array): void;
}

export type ModelFactory = (hardware: Hardware) => Model;

/** An input that sets a counter, which counts on from there. */
export function counterInput(apply: (count: number) => void): Input {
  return { field: { type: "uint32" }, isEvent: true, apply };
}

/** Answers with "invalid parameter" unless `condition` holds. */
export function demand(condition: unknown): asserts condition {
  if (!condition) throw new TinkerforgeError("invalidParameter", "invalid parameter");
}
