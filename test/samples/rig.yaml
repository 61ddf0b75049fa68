# The lab's lights.
version: 1
fixtures:
  right:
    profile: flood-rgb-7ch
    address: 1
    calibration:
      red: { x: 0.6944, y: 0.3028, intensity: 0.45 }
      green: { x: 0.1356, y: 0.6893, intensity: 0.33 }
      blue: { x: 0.1474, y: 0.0458, intensity: 1 }
  spot: { profile: spot-rgbw-7ch, address: 8 }
  bühne: { profile: rgb, address: A015 }
groups:
  front: [right, spot]
scenes:
  warm:
    right: { dimmer: 50%, red: 255, green: 120, blue: 0 }
  cold:
    right: { dimmer: 100%, red: 0, green: 120, blue: 255 }
sequences:
  dusk:
    - { scene: cold, hold: 200ms }
    - { scene: warm, fade: 200ms }
