# An RGBWW strip on a PCA9685
# For an N-channel MOSFET on each of led0 to led4. Take kelvin from the strip's datasheet.
chips:
  pwm: {type: pca9685, bus: 1, address: 0x40, frequency: 1000}
lights:
  strip: {chip: pwm, red: led0, green: led1, blue: led2, warm: led3, cold: led4, kelvin: [2700, 6500]}
