#!/bin/sh
# The tour that `npm start` gives. It runs inside `tinkerforge simulate`, so it needs no hardware.
set -e
here=$(dirname "$0")

tinkerforge() { "$here/../dist/tinkerforge.cjs" "$@"; }
say() { printf '\n# %s\n' "$1"; }
show() {
  printf '$ tinkerforge'
  for word; do
    case $word in *[\ {]*) printf " '%s'" "$word" ;; *) printf ' %s' "$word" ;; esac
  done
  echo
  tinkerforge "$@"
}

say 'What is connected?'
show enumerate --execute 'echo {uid} {device-identifier}'

say 'What does it measure?'
show read --format table
show check Tmp.temperature --warning 10:30 --critical 5:35

say 'Write a DMX frame and read it back'
show call dmx-bricklet Dmx write-frame 255,128,0
show call dmx-bricklet Dmx read-frame

say 'Ask for a callback every 200 ms and watch for a second'
show call temperature-v2-bricklet Tmp set-temperature-callback-configuration 200 false threshold-option-off 0 0
show dispatch --duration 1000 temperature-v2-bricklet Tmp temperature

say 'Light two lamps from docs/demo-rig.yaml: an exact white, a fade, a sequence of scenes, and out'
export TINKERFORGE_RIG="$here/demo-rig.yaml"
show dmx set flood --xy 0.3127,0.3290
show dmx set par --color orange --dimmer 40% --fade 500ms
show dmx get par
show dmx play sunset
show dmx get flood
show dmx blackout --fade 500ms
