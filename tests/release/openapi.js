// Whether a client that was written for one OpenAPI document still works with a later one.

const LOWER_BOUNDS = ["minimum", "exclusiveMinimum", "minItems", "minLength"];
const UPPER_BOUNDS = ["maximum", "exclusiveMaximum", "maxItems", "maxLength"];

const missingFrom = (list, wanted) => wanted.filter((item) => !list.includes(item));
const typesOf = (schema) => [schema.type ?? []].flat();
const valuesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);
const alternativesOf = (schema) => schema.oneOf ?? schema.anyOf;

function resolve(document, schema) {
  if (schema === true) return {};
  if (!schema.$ref) return schema;
  const { $ref, ...siblings } = schema;
  const target = document.components.schemas[$ref.split("/").at(-1)];
  return { ...resolve(document, target ?? {}), ...siblings };
}

/** The ways in which `now` refuses a value that `old` accepted, apart from the value's parts. */
function narrowings(old, now) {
  const losses = [];
  if (now.type) {
    const types = old.type ? missingFrom(typesOf(now), typesOf(old)) : ["any type"];
    losses.push(...types.map((type) => `no longer takes ${type}`));
  }
  if (valuesOf(now) && !valuesOf(old)) losses.push("takes only listed values");
  for (const bound of LOWER_BOUNDS) {
    if (now[bound] > (old[bound] ?? -Infinity)) losses.push(`has a higher ${bound}`);
  }
  for (const bound of UPPER_BOUNDS) {
    if (now[bound] < (old[bound] ?? Infinity)) losses.push(`has a lower ${bound}`);
  }
  if (now.pattern && now.pattern !== old.pattern) losses.push("has another pattern");
  if ("default" in old && JSON.stringify(old.default) !== JSON.stringify(now.default)) {
    losses.push("has another default");
  }
  if (now.additionalProperties === false && old.additionalProperties !== false) {
    losses.push("refuses other fields");
  }
  const required = missingFrom(old.required ?? [], now.required ?? []);
  return [...losses, ...required.map((name) => `newly needs ${name}`)];
}

/** The ways in which `now` promises less of a reply than `old` did, apart from its parts. */
function weakenings(old, now) {
  const nowTypes = now.type ? typesOf(now) : ["anything"];
  const types = old.type ? missingFrom(typesOf(old), nowTypes) : [];
  const optional = missingFrom(now.required ?? [], old.required ?? []);
  return [
    ...types.map((type) => `may be ${type}`),
    ...optional.map((name) => `may leave out ${name}`),
  ];
}

class Comparison {
  constructor(released, today) {
    this.released = released;
    this.today = today;
  }

  /** `rule` is `narrowings` for what a client sends, and `weakenings` for what it receives. */
  schema(path, oldSchema, nowSchema, rule) {
    if (nowSchema === undefined) return [`${path} is gone`];
    const old = resolve(this.released, oldSchema);
    const now = resolve(this.today, nowSchema);
    if (alternativesOf(old) || alternativesOf(now)) return this.alternatives(path, old, now, rule);

    const lostValues = valuesOf(now) ? missingFrom(valuesOf(now), valuesOf(old) ?? []) : [];
    const own = [...rule(old, now), ...lostValues.map((value) => `has lost '${value}'`)];
    const losses = own.map((loss) => `${path} ${loss}`);
    for (const [name, property] of Object.entries(old.properties ?? {})) {
      losses.push(...this.schema(`${path}.${name}`, property, now.properties?.[name], rule));
    }
    for (const part of ["items", "additionalProperties"]) {
      if (old[part]) losses.push(...this.schema(`${path}.${part}`, old[part], now[part], rule));
    }
    return losses;
  }

  /** Each old alternative must be kept by one of today's. The nearest one's losses are named. */
  alternatives(path, old, now, rule) {
    const candidates = alternativesOf(now) ?? [now];
    return (alternativesOf(old) ?? [old]).flatMap((alternative) => {
      const outcomes = candidates.map((other) => this.schema(path, alternative, other, rule));
      return outcomes.sort((a, b) => a.length - b.length)[0];
    });
  }

  content(path, old, now, rule) {
    if (old && !now) return [`${path} is gone`];
    return Object.entries(old?.content ?? {}).flatMap(([type, { schema = {} }]) => {
      if (!now.content?.[type]) return [`${path} is no longer ${type}`];
      return this.schema(path, schema, now.content[type].schema ?? {}, rule);
    });
  }

  parameters(path, oldList = [], nowList = []) {
    const find = (list, wanted) =>
      list.find((parameter) => parameter.name === wanted.name && parameter.in === wanted.in);
    const demanded = nowList.filter((now) => now.required && !find(oldList, now)?.required);
    return [
      ...demanded.map(({ name }) => `${path} newly needs ${name}`),
      ...oldList.flatMap((old) =>
        this.schema(`${path} ${old.name}`, old.schema, find(nowList, old)?.schema, narrowings),
      ),
    ];
  }

  operation(path, old, now) {
    if (!now) return [`${path} is gone`];
    const losses = [
      ...this.parameters(path, old.parameters, now.parameters),
      ...this.content(`${path} body`, old.requestBody, now.requestBody, narrowings),
    ];
    if (now.operationId !== old.operationId) losses.push(`${path} has another operationId`);
    if (now.requestBody?.required && !old.requestBody?.required) {
      losses.push(`${path} newly needs a body`);
    }
    for (const [status, reply] of Object.entries(old.responses)) {
      losses.push(...this.content(`${path} ${status}`, reply, now.responses[status], weakenings));
    }
    return losses;
  }
}

/** Says what a client of `released` would lose with `today`, a sentence for each loss. */
export function lostFromOpenApi(released, today) {
  const comparison = new Comparison(released, today);
  const losses = [];
  for (const [route, operations] of Object.entries(released.paths)) {
    for (const [method, old] of Object.entries(operations)) {
      const path = `${method.toUpperCase()} ${route}`;
      losses.push(...comparison.operation(path, old, today.paths[route]?.[method]));
    }
  }
  // Generated clients name their types after these.
  for (const [kind, named] of Object.entries(released.components)) {
    const gone = missingFrom(Object.keys(today.components[kind] ?? {}), Object.keys(named));
    losses.push(...gone.map((name) => `components.${kind}.${name} is gone`));
  }
  return losses;
}
