// The least that prints callbacks with the official package. Arguments: the port, and "temperature" or "image".
const { IPConnection, BrickletTemperatureV2, BrickletThermalImaging } = require("tinkerforge");

const [port, key] = process.argv.slice(2);
const ipcon = new IPConnection();
const [Device, callback] =
  key === "image"
    ? [BrickletThermalImaging, BrickletThermalImaging.CALLBACK_TEMPERATURE_IMAGE]
    : [BrickletTemperatureV2, BrickletTemperatureV2.CALLBACK_TEMPERATURE];
const device = new Device("XYZ", ipcon);
device.on(callback, (value) => process.stdout.write(`${key}=${value}\n`));
// The flood starts with the first answer, and the package drops callbacks until it has checked the device's type.
ipcon.on(IPConnection.CALLBACK_CONNECTED, () => device.getChipTemperature());
ipcon.connect("127.0.0.1", Number(port));
