# The stack in the README's pictures.
devices:
  - { device: master-brick, uid: Mst }
  - { device: humidity-v2-bricklet, uid: Hum, inputs: { temperature: 21.4 °C } }
  - { device: co2-bricklet, uid: Air, inputs: { co2-concentration: 640 } }
  - { device: motion-detector-v2-bricklet, uid: Pir, inputs: { motion: 1 } }
  - { device: dmx-bricklet, uid: Dmx }
  - { device: thermal-imaging-bricklet, uid: Cam }
timeline:
  - { uid: Air, at: 2s, set: { co2-concentration: 710 } }
  - { uid: Air, at: 3.5s, set: { co2-concentration: 830 } }
  - { uid: Air, at: 5s, set: { co2-concentration: 940 } }
  - { uid: Air, at: 6.5s, set: { co2-concentration: 780 } }
  - { uid: Hum, at: 3s, set: { humidity: 46.2 % } }
  - { uid: Hum, at: 5s, set: { humidity: 48.9 %, temperature: 21.9 °C } }
  - { uid: Hum, at: 7s, set: { humidity: 44.1 %, temperature: 21.2 °C } }
