# The bridge on I2C bus 1, beside an existing broker. `led2mqtt setup` writes into ./config.
services:
  led2mqtt:
    build: ../bridge
    restart: unless-stopped
    devices:
      - /dev/i2c-1:/dev/i2c-1
    group_add:
      - "${I2C_GID:?set it to the number that stat -c %g /dev/i2c-1 prints}"
    environment:
      LED2MQTT_MQTT_PASSWORD: "${MQTT_PASSWORD:-}"
    volumes:
      - ./config:/config:ro
      - state:/data
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      options: {max-size: 1m}

volumes:
  state:
