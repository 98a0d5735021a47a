# Beside compose.yaml: a Raspberry Pi's own LEDs, as `leds: {act: /leds/ACT, pwr: /leds/PWR}`.
# AppArmor forbids writes below /sys, so they go elsewhere.
services:
  led2mqtt:
    volumes:
      - {type: bind, source: /sys/class/leds/ACT, target: /leds/ACT}
      - {type: bind, source: /sys/class/leds/PWR, target: /leds/PWR}
