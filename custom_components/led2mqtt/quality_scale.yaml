# A self-assessment: Home Assistant grades only its built-in integrations.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: Nothing is polled.
  brands:
    status: done
    comment: The icon ships in the brand folder, as it does for custom integrations.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: exempt
    comment: There are no requirements; all traffic goes through the MQTT integration.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: There are no triggers.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: done
    comment: Set-up waits for MQTT. An entry loads while its bridge is offline, to hear it arrive.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner: done
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The MQTT integration holds the credentials.
  test-coverage: done

  # Gold
  devices:
    status: done
    comment: Each indicator is a device. Those of the bridge and its chips belong to the MQTT integration.
  diagnostics: done
  discovery: done
  discovery-update-info:
    status: done
    comment: An entry follows its bridge to the default base topic, the only one that is discovered.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class:
    status: exempt
    comment: No device class fits an indicator's entities.
  entity-disabled-by-default:
    status: exempt
    comment: An indicator has three entities, and none is noisy.
  entity-translations: done
  exception-translations:
    status: done
    comment: The reason for a refusal is the bridge's own English text, within a translated message.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices: done

  # Platinum
  async-dependency:
    status: exempt
    comment: There are no requirements.
  inject-websession:
    status: exempt
    comment: Nothing makes HTTP requests.
  strict-typing: done
