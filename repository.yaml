name: led2mqtt
