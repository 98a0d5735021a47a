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
  entity-event-setup: &no_entities
    status: exempt
    comment: The entities and devices belong to the MQTT integration.
  entity-unique-id: *no_entities
  has-entity-name: *no_entities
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
  entity-unavailable: *no_entities
  integration-owner: done
  log-when-unavailable: done
  parallel-updates: *no_entities
  reauthentication-flow:
    status: exempt
    comment: The MQTT integration holds the credentials.
  test-coverage: done

  # Gold
  devices: *no_entities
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
  dynamic-devices: *no_entities
  entity-category: *no_entities
  entity-device-class: *no_entities
  entity-disabled-by-default: *no_entities
  entity-translations: *no_entities
  exception-translations:
    status: done
    comment: The reason for a refusal is the bridge's own English text, within a translated message.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices: *no_entities

  # Platinum
  async-dependency:
    status: exempt
    comment: There are no requirements.
  inject-websession:
    status: exempt
    comment: Nothing makes HTTP requests.
  strict-typing: done
