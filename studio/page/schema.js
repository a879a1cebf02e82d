// Reads a design's JSON Schema.

export class SchemaReader {
  /** @param {Schema} root */
  constructor(root) {
    this.definitions = root.$defs ?? {};
  }

  /**
   * Follows references, and merges the members of a union into one description.
   * @param {Schema} node
   * @returns {Resolved}
   */
  resolve(node) {
    const referred = node.$ref ? [this.definitions[node.$ref.replace("#/$defs/", "")]] : [];
    const members = (node.anyOf ?? referred).map((member) => this.resolve(member));
    const types = new Set(members.flatMap((member) => [...member.types]));
    if (node.type) types.add(node.type);
    const real = members.filter((member) => member.type !== "null");
    const merged = Object.assign({}, ...real, node, { types });
    // One member's only value, such as "best", is not the only value of the union.
    if (types.size - Number(types.has("null")) > 1) delete merged.const;
    return merged;
  }

  /**
   * A first value for a key that must have one.
   * @param {Schema} given
   * @returns {Value}
   */
  seed(given) {
    const node = this.resolve(given);
    const { oneOf, properties, required = [], prefixItems, slider } = node;
    if (oneOf) return this.seed(oneOf[0]);
    if (properties) return Object.fromEntries(required.map((k) => [k, this.seed(properties[k])]));
    if (prefixItems) return prefixItems.map((item) => this.seed(item));
    if (slider && !node.examples) return Number(((2 * slider[0] + slider[1]) / 3).toPrecision(2));
    return node.const ?? node.examples?.[0] ?? "";
  }
}

/**
 * A key as a label.
 * @param {string | number | undefined} key
 */
export function words(key) {
  return String(key)
    .replaceAll("_", " ")
    .replace(/^.(?=.)/, (first) => first.toUpperCase());
}
