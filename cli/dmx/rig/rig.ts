import type { Address } from "../../connection/address.ts";
import { UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { nameKey, requireTyped } from "../../files/names.ts";
import type { YamlFile } from "../../files/yaml-file.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Calibration } from "../colour/calibration.ts";
import type { Profile } from "../profile/profile.ts";

export const ALL = "all";

export interface Fixture {
  readonly name: string;
  /** Of its first slot, from 1. */
  readonly address: number;
  readonly profile: Profile;
  readonly calibration?: Calibration;
  /** Its light is its level to this power; 1 if left out. */
  readonly gamma?: number;
  /** Its warmest and coldest white, where the profile does not tell. */
  readonly kelvin?: readonly [warm: number, cold: number];
}

export interface Scene {
  readonly name: string;
  /** Values as they were written, for the fixture or group called `key` there. Reading these may throw. */
  readonly parts: readonly {
    readonly key: string;
    readonly fixtures: readonly Fixture[];
    readonly isGroup: boolean;
    readonly values: ReadonlyMap<string, string>;
  }[];
}

interface Step {
  readonly scene: Scene;
  readonly fadeMs?: number;
  readonly holdMs?: number;
}

export interface Rig {
  readonly file: YamlFile;
  readonly address?: Address;
  readonly host?: string;
  readonly port?: number;
  readonly profiles: readonly Profile[];
  readonly fixtures: readonly Fixture[];
  readonly groups: readonly { readonly name: string; readonly fixtures: readonly Fixture[] }[];
  readonly scenes: readonly Scene[];
  readonly sequences: readonly { readonly name: string; readonly steps: readonly Step[] }[];
}

export function lastAddress({ address, profile }: Fixture): number {
  return address + profile.slots.length - 1;
}

/** Each once. Throws for a scene with a mistake. */
export function fixturesOf({ parts }: Scene): Fixture[] {
  return [...new Set(parts.flatMap(({ fixtures }) => fixtures))];
}

/** The fixtures that names of fixtures, groups or `all` stand for, each once. */
export function selectFixtures(rig: Rig, names: readonly string[]): Fixture[] {
  if (rig.fixtures.length === 0) {
    throw new TinkerforgeError(
      "syntax",
      `${rig.file.path} has no fixtures yet; add one with 'tinkerforge dmx patch add'`,
    );
  }
  const choices = [
    ...rig.fixtures.map((fixture) => ({ name: fixture.name, fixtures: [fixture] })),
    ...rig.groups,
    { name: ALL, fixtures: rig.fixtures },
  ];
  return [...new Set(names.flatMap((name) => requireTyped("fixture or group", choices, name).fixtures))];
}

/** Throws if a fixture cannot join the others. */
export function checkPlace(fixture: Fixture, others: readonly Fixture[]): void {
  const span = (each: Fixture): string => `${each.address}-${lastAddress(each)}`;
  const rival = others.find((other) => other.address <= lastAddress(fixture) && fixture.address <= lastAddress(other));
  if (lastAddress(fixture) > UNIVERSE_SIZE) {
    throw new TinkerforgeError("invalidParameter", `channels ${span(fixture)} run past ${UNIVERSE_SIZE}`);
  }
  if (rival) {
    throw new TinkerforgeError("invalidParameter", `channels ${span(fixture)} overlap ${rival.name} (${span(rival)})`);
  }
}

export function checkFixtureName(name: string): void {
  if (nameKey(name) === ALL) throw new TinkerforgeError("syntax", "the name is taken by the group of all fixtures");
  if (name.includes("=")) {
    throw new TinkerforgeError("syntax", "a name cannot contain =, which marks a channel's value");
  }
}
