/** A map that forgets its oldest entry when full, so text from outside cannot grow it without end. */
export class BoundedCache<Key, Value> extends Map<Key, Value> {
  readonly #capacity: number;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  remember(key: Key, value: Value): Value {
    if (this.size >= this.#capacity) this.delete(this.keys().next().value as Key);
    this.set(key, value);
    return value;
  }
}
