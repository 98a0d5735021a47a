// Follows the integration's `led2mqtt/subscribe`, which card_feed.py describes.

const RETRY_MS = 2000;

export class Feed {
  /** Null while there is no subscription. */
  bridges = null;
  states = {};

  #onChange;
  #stop = null;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * The frontend's own resubscription tries once, and after a restart of Home Assistant that is
   * before the integration has loaded. So this one keeps trying.
   */
  start(connection) {
    if (this.#stop) return;
    let stopped = false;
    let timer;
    let unsubscribe;

    const retry = () => {
      clearTimeout(timer);
      if (!stopped) timer = setTimeout(subscribe, RETRY_MS);
    };
    const subscribe = async () => {
      try {
        const message = { type: "led2mqtt/subscribe" };
        unsubscribe = await connection.subscribeMessage(onEvent, message, { resubscribe: false });
        if (stopped) this.#end(unsubscribe);
      } catch {
        retry();
      }
    };
    const onEvent = ({ bridges, states }) => {
      if (stopped) return;
      this.bridges = bridges ?? this.bridges;
      Object.assign(this.states, states);
      this.#onChange();
    };
    const onDisconnected = () => {
      unsubscribe = undefined;
      this.bridges = null;
      this.states = {};
      this.#onChange();
      retry();
    };

    connection.addEventListener("disconnected", onDisconnected);
    this.#stop = () => {
      stopped = true;
      clearTimeout(timer);
      connection.removeEventListener("disconnected", onDisconnected);
      this.#end(unsubscribe);
    };
    subscribe();
  }

  stop() {
    this.#stop?.();
    this.#stop = null;
  }

  /** The bridge with this id, or the first if there is no id. */
  bridge(id) {
    return this.bridges?.find((bridge) => !id || bridge.id === id);
  }

  #end(unsubscribe) {
    // It fails only if the connection is gone, which ends the subscription as well.
    unsubscribe?.().catch(() => {});
  }
}
