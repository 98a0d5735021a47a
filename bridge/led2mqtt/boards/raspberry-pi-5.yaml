# Raspberry Pi 5: its own LEDs
chips:
  board: {type: linux, name: Raspberry Pi, leds: {act: ACT, pwr: PWR}}
lights:
  activity: {chip: board, output: act, name: Activity LED, invert: true}
  power: {chip: board, output: pwr, name: Power LED}
