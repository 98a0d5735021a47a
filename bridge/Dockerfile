# Any image with Python 3.11 or later and pip.
ARG BASE_IMAGE=python:3.14-slim
# Set by Home Assistant's Supervisor, which builds this folder as an app.
ARG BUILD_ARCH

FROM ${BASE_IMAGE} AS build
COPY requirements.txt /tmp/
RUN python3 -m pip install --no-cache-dir --no-deps --only-binary :all: \
        --target /opt/led2mqtt --requirement /tmp/requirements.txt
COPY led2mqtt /opt/led2mqtt/led2mqtt
RUN python3 -m compileall -q /opt/led2mqtt

FROM ${BASE_IMAGE} AS runtime
COPY --from=build /opt/led2mqtt /opt/led2mqtt
ENV PYTHONPATH=/opt/led2mqtt XDG_STATE_HOME=/data
# The imports leave bytecode for the standard library, which a read-only root could not keep.
# The empty configuration lets all settings come from the environment.
RUN printf '#!/bin/sh\nexec python3 -m led2mqtt "$@"\n' > /usr/local/bin/led2mqtt \
    && chmod 755 /usr/local/bin/led2mqtt \
    && python3 -c 'import led2mqtt.cli.run, smbus2' && led2mqtt --version \
    && install -d -o 10001 -g 10001 /data \
    && install -D -m 644 /dev/null /config/led2mqtt.yaml
VOLUME /data
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["led2mqtt", "health"]
ENTRYPOINT ["led2mqtt"]

FROM runtime AS image
USER 10001:10001
CMD ["run", "-c", "/config/led2mqtt.yaml"]

# An app stays root: the Supervisor hands it folders and devices that only root may write.
FROM runtime AS image-app
# The Supervisor holds up Home Assistant's boot until this passes, and its watchdog restarts an app
# that fails it. Neither would bring a broker back.
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["led2mqtt", "health", "--alive"]
CMD ["app", "-c", "/config/led2mqtt.yaml"]

FROM image${BUILD_ARCH:+-app}
