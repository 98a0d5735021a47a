# The manifest of the Home Assistant OS app.
name: led2mqtt
slug: led2mqtt
version: 0.1.0
description: I2C LED driver chips as Home Assistant lights
arch: [aarch64, amd64]
startup: services
services: ["mqtt:want"]
map:
  - {type: app_config, read_only: false}
  - {type: ssl, read_only: true}
# Those that a board does not have are skipped.
devices:
  - /dev/i2c-0
  - /dev/i2c-1
  - /dev/i2c-2
  - /dev/i2c-3
  - /dev/i2c-4
  - /dev/i2c-5
  - /dev/i2c-6
  - /dev/i2c-7
  - /dev/i2c-8
  - /dev/i2c-9
  - /dev/i2c-10
  - /dev/gpiochip0
schema: false
