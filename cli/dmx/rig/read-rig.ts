import { parseAddress } from "../../connection/address.ts";
import { findSame, nameKey, requireNamed } from "../../files/names.ts";
import { readYamlFile, type YamlFile } from "../../files/yaml-file.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { type Calibration, isDegenerate } from "../colour/calibration.ts";
import { findProfile, listProfiles } from "../profile/find-profile.ts";
import { overrideRoles } from "../profile/meaning.ts";
import type { Profile } from "../profile/profile.ts";
import { simpleProfile } from "../profile/simple-profile.ts";
import { profileFolder } from "./profile-paths.ts";
import { readScenes } from "./read-scenes.ts";
import { ALL, checkFixtureName, checkPlace, type Fixture, type Rig } from "./rig.ts";
import { type FixtureData, RIG_FORMAT, RIG_SCHEMA, RIG_VERSION } from "./schema.ts";

export function readRigAt(path: string): Rig {
  return readRig(readYamlFile(path, RIG_FORMAT));
}

/** Checks a rig file and links its names. */
export function readRig(file: YamlFile): Rig {
  const data = file.read(RIG_SCHEMA, RIG_VERSION);
  const { uid, host, port } = data;
  const profiles = listProfiles(
    [...data.profiles].map(([name, { channels }]) => file.at(["profiles", name], () => simpleProfile(name, channels))),
  );
  const fixtures = readFixtures(file, data.fixtures, profiles);
  const fixtureAt = (name: string, ...path: (string | number)[]): Fixture =>
    file.at(path, () => requireNamed("fixture", fixtures, name));

  const groups = [...data.groups].map(([name, members]) => {
    if (nameKey(name) === ALL || findSame(fixtures, name)) {
      file.fail(
        ["groups", name],
        `the name is taken by ${nameKey(name) === ALL ? "the group of all fixtures" : "a fixture"}`,
      );
    }
    return { name, fixtures: members.map((member, index) => fixtureAt(member, "groups", name, index)) };
  });
  const scenes = readScenes(file, data.scenes, fixtures, groups);
  const sequences = [...data.sequences].map(([name, steps]) => ({
    name,
    steps: steps.map(({ scene, fade, hold }, index) => ({
      scene: file.at(["sequences", name, index], () => requireNamed("scene", scenes, scene)),
      fadeMs: fade,
      holdMs: hold,
    })),
  }));
  return {
    file,
    address: uid === undefined ? undefined : file.at(["uid"], () => parseAddress(uid)),
    host,
    port,
    profiles,
    fixtures,
    groups,
    scenes,
    sequences,
  };
}

function readFixtures(file: YamlFile, entries: ReadonlyMap<string, FixtureData>, known: readonly Profile[]): Fixture[] {
  const fixtures: Fixture[] = [];
  const loaded = new Map<string, Profile>();
  for (const [name, { address, mode, ...data }] of entries) {
    const at = <T>(key: string, action: () => T): T => file.at(["fixtures", name, key], action);
    file.at(["fixtures", name], () => checkFixtureName(name));
    const key = `${data.profile}\n${mode}`;
    const profile =
      loaded.get(key) ??
      at("profile", () => findProfile(data.profile, mode, known, profileFolder(file.path, data.profile)));
    loaded.set(key, profile);
    const fixture = {
      name,
      address,
      profile: at("roles", () => overrideRoles(profile, data.roles)),
      gamma: data.curve,
      kelvin: data.kelvin,
      calibration: at("calibration", () => data.calibration && toCalibration(data.calibration)),
    };
    at("address", () => checkPlace(fixture, fixtures));
    fixtures.push(fixture);
  }
  return fixtures;
}

function toCalibration({ red, green, blue }: NonNullable<FixtureData["calibration"]>): Calibration {
  const primaries = [red, green, blue];
  const count = (key: "intensity" | "luminance"): number =>
    primaries.filter((primary) => primary[key] !== undefined).length;
  const refuse = (problem: string): TinkerforgeError => new TinkerforgeError("syntax", problem);
  if (count("intensity") + count("luminance") !== 3 || count("intensity") % 3 !== 0) {
    throw refuse("give all three colours an intensity, or all three a luminance");
  }
  if (primaries.some(({ x, y }) => y === 0 || x + y > 1.01)) {
    throw refuse("no light has a y of 0, or x and y that add up to more than 1");
  }
  const calibration = primaries.map(({ x, y, intensity, luminance = 0 }) => ({
    x,
    y,
    strength: intensity ?? luminance / y,
  })) as unknown as Calibration;
  if (isDegenerate(calibration)) {
    throw refuse("it is degenerate: the three colours lie on one line, so they span no gamut");
  }
  return calibration;
}
