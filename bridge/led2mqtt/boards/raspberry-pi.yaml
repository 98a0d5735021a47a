# Raspberry Pi 3 or 4: its own LEDs
chips:
  board: {type: linux, name: Raspberry Pi, leds: {act: ACT, pwr: PWR}}
lights:
  activity: {chip: board, output: act, name: Activity LED}
  power: {chip: board, output: pwr, name: Power LED}
