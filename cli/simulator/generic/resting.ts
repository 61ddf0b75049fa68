// What a device says at rest, where the value that its spec implies is one that no real device would give.
import type { Value } from "../../protocol/table.ts";

/** Raw values by the names of a scenario's inputs. */
export type Resting = Readonly<Record<string, Value>>;

/** A Pt100 at 23 °C. */
const PTC: Resting = { connected: true, resistance: 9155 };
const RELEASED = 1;
const DUAL_BUTTON: Resting = { "button-l": RELEASED, "button-r": RELEASED };
const COLOR: Resting = { "color-temperature": 4000 };
const ENERGY_METER: Resting = { "energy-meter-type": 3 };
/** With no car, the pilot signal is a steady 12 V. */
const EVSE: Resting = { "allowed-charging-current": 16_000, "cp-pwm-duty-cycle": 1000 };

/** 21 June 2025, 12:30:15.5. The half second leaves room to drift. */
const GPS: Resting = {
  date: 210625,
  time: 123015500,
  "has-fix": true,
  fix: 3,
  "satellites-view": 11,
  "satellites-used": 7,
  "satellite-numbers": [2, 5, 7, 13, 15, 20, 30],
  "satellite-numbers.1": [65, 66, 72, 81],
  pdop: 180,
  hdop: 100,
  vdop: 150,
};

// The IMUs lie level and face north. The earth's field is 20 µT to the north and 44 µT down.
const IMU: Resting = {
  "get-acceleration.z": 1000,
  "get-magnetic-field.y": 200,
  "get-magnetic-field.z": -440,
  "acc-z": 1000,
  "mag-y": 200,
  "mag-z": -440,
  roll: 0,
  pitch: 0,
  yaw: 0,
  w: 1,
};
const FUSING_IMU: Resting = {
  "get-acceleration.z": 981,
  "get-gravity-vector.z": 981,
  "get-magnetic-field.y": 320,
  "get-magnetic-field.z": -704,
  heading: 0,
  roll: 0,
  pitch: 0,
  w: 16383,
  acceleration: [0, 0, 981],
  "gravity-vector": [0, 0, 981],
  "magnetic-field": [0, 320, -704],
  "euler-angle": [0, 0, 0],
  quaternion: [16383, 0, 0, 0],
};

export const RESTING: Readonly<Record<string, Resting>> = {
  "accelerometer-bricklet": { z: 1000 },
  "accelerometer-v2-bricklet": { z: 10_000 },
  "color-bricklet": COLOR,
  "color-v2-bricklet": COLOR,
  "compass-bricklet": { x: 1414, y: 1414, z: -4400 },
  "dual-button-bricklet": DUAL_BUTTON,
  "dual-button-v2-bricklet": DUAL_BUTTON,
  "energy-monitor-bricklet": {
    "voltage-transformer-connected": true,
    "current-transformer-connected": true,
    "apparent-power": 125,
    "power-factor": 1000,
  },
  "evse-bricklet": EVSE,
  "evse-v2-bricklet": { ...EVSE, ...ENERGY_METER, "evse-version": 30 },
  "gps-bricklet": GPS,
  "gps-v2-bricklet": GPS,
  "gps-v3-bricklet": GPS,
  "imu-brick": IMU,
  "imu-v2-brick": FUSING_IMU,
  "imu-v3-bricklet": FUSING_IMU,
  "industrial-counter-bricklet": {
    "get-signal-data.period": 20_000_000,
    "get-all-signal-data.period": Array(4).fill(20_000_000),
  },
  "industrial-ptc-bricklet": PTC,
  "multi-touch-bricklet": { state: 0 },
  "outdoor-weather-bricklet": {
    identifiers: [0, 1],
    "get-station-data.temperature.1": 185,
    "get-station-data.humidity.1": 62,
    "get-sensor-data.temperature.1": 120,
    "get-sensor-data.humidity.1": 70,
  },
  "particulate-matter-bricklet": { greater03um: 3000, greater05um: 900, greater10um: 120 },
  "ptc-bricklet": PTC,
  "ptc-v2-bricklet": PTC,
  "rgb-led-button-bricklet": { state: RELEASED },
  "warp-energy-manager-bricklet": ENERGY_METER,
  "warp-energy-manager-v2-bricklet": ENERGY_METER,
};

/** Numbers that are not measured, so they neither drift nor sweep. */
export const STEADY_FIELDS: ReadonlySet<string> = new Set(["date", "last-change", "evse-version"]);
