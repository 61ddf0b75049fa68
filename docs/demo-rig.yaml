version: 1
uid: Dmx
fixtures:
  flood:
    profile: flood-rgb-7ch
    address: 1
    calibration:
      red: { x: 0.6944, y: 0.3028, intensity: 0.45 }
      green: { x: 0.1356, y: 0.6893, intensity: 0.33 }
      blue: { x: 0.1474, y: 0.0458, intensity: 1 }
  par: { profile: par-rgb-7ch, address: 8 }
scenes:
  gold:
    flood: { dimmer: 100%, red: 255, green: 140, blue: 10 }
  dusk:
    flood: { dimmer: 30%, red: 90, green: 0, blue: 255 }
    par: { dimmer: 0 }
sequences:
  sunset:
    - { scene: gold, fade: 500ms, hold: 300ms }
    - { scene: dusk, fade: 700ms }
