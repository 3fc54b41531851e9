/** Turns arithmetic on whole arrays into `map` instructions, as few and as late as it can. */
import type { FaceLayout } from "../algebra/algebra.ts";
import type { Formula, Node } from "../algebra/formula.ts";
import { input, partsOf, type Scalar } from "../basics/expression.ts";
import type { PassBuilder } from "./builder.ts";
import type { Buffer } from "./program.ts";

/** An expression. Equal ones are the same object. */
interface Expression {
  readonly id: number;
  readonly operation: Node["operation"];
  readonly operands: readonly Expression[];
  readonly value: number;
  /** The number of entries, which is 0 for a plain number. */
  readonly size: number;
  /** Present if it has an entry per face. */
  readonly faces?: FaceLayout;
  /** Whether it is the same in every cell. */
  readonly global: boolean;
}

export class Expressions {
  readonly #builder: PassBuilder;
  readonly #leaves: Expression[] = [];
  readonly #byKey = new Map<string, Expression>();
  readonly #byScalar = new Map<Scalar, Expression>();
  /** The buffer of each expression that has one. */
  #stored = new Map<Expression, Buffer>();
  /** Guards wait for a sweep over as many points, which they can join. */
  readonly #guards: Expression[] = [];
  #count = 0;

  constructor(builder: PassBuilder) {
    this.#builder = builder;
  }

  /** The scalar that stands for a buffer. */
  leaf(buffer: Buffer, { faces, global = false }: { faces?: FaceLayout; global?: boolean } = {}): Scalar {
    const value = this.#leaves.length;
    const leaf = {
      id: this.#count++,
      operation: "input",
      operands: [],
      value,
      size: buffer.size,
      faces,
      global,
    } as const;
    this.#leaves.push(leaf);
    this.#stored.set(leaf, buffer);
    return input(value);
  }

  sizeOf(scalar: Scalar): number {
    return this.#find(scalar).size;
  }

  isZero(scalar: Scalar): boolean {
    const { operation, value } = partsOf(scalar);
    return operation === "number" && value === 0;
  }

  #find(scalar: Scalar): Expression {
    const known = this.#byScalar.get(scalar);
    if (known) return known;
    const { operation, value, operands: parts } = partsOf(scalar);
    if (operation === "input") return this.#leaves[value];
    const operands = parts.map((part) => this.#find(part));
    const ids = operands.map(({ id }) => id);
    const key = `${operation} ${operation === "add" || operation === "mul" ? ids.sort() : ids} ${value}`;
    if (!this.#byKey.has(key)) {
      const size = Math.max(0, ...operands.map((operand) => operand.size));
      const misfit = operands.find((operand) => operand.size > 1 && operand.size < size && !operand.faces);
      if (misfit) throw new Error(`A formula mixes arrays of ${misfit.size} and of ${size} entries`);
      const faces = operands.find((operand) => operand.size === size)?.faces;
      const global = operands.every((operand) => operand.global);
      this.#byKey.set(key, { id: this.#count++, operation, operands, value, size, faces, global });
    }
    this.#byScalar.set(scalar, this.#byKey.get(key)!);
    return this.#byKey.get(key)!;
  }

  requirePositive(scalar: Scalar): void {
    this.#guards.push(this.#find(scalar));
  }

  /** Gives each guard that is still waiting a sweep of its own. */
  flushGuards(): void {
    while (this.#guards.length) {
      const guard = this.#guards.shift()!;
      this.#emit([], guard.size, () => [], guard);
    }
  }

  /** Builds something whose results are not reused afterwards. */
  forgetting<T>(build: () => T): T {
    const stored = new Map(this.#stored);
    const leaves = this.#leaves.length;
    const result = this.#builder.forgetting(() => {
      const built = build();
      this.flushGuards();
      return built;
    });
    for (const leaf of this.#leaves.slice(leaves)) stored.set(leaf, this.#stored.get(leaf)!);
    this.#stored = stored;
    return result;
  }

  /** Computes some values at their own sizes. A mere change of sign is left to whoever uses them, where it is free. */
  compute(scalars: readonly Scalar[]): void {
    const isFree = ({ size, operation, operands }: Expression) =>
      size === 0 || operation === "neg" && this.#stored.has(operands[0]);
    this.#storeEach(scalars.map((scalar) => this.#find(scalar)).filter((x) => !isFree(x)));
  }

  /** Buffers of a size that hold some values. */
  buffers(scalars: readonly Scalar[], size: number): Buffer[] {
    return this.#store(scalars.map((scalar) => this.#find(scalar)), size);
  }

  /** Computes some values into given buffers, all of one size. */
  assign(scalars: readonly Scalar[], targets: Buffer[]): void {
    const roots = scalars.map((scalar) => this.#find(scalar));
    this.#emit(roots, targets[0].size, () => targets);
  }

  #storeEach(expressions: readonly Expression[]): void {
    for (const [size, alike] of Map.groupBy(expressions, ({ size }) => size)) this.#store(alike, size);
  }

  #store(expressions: readonly Expression[], size: number): Buffer[] {
    const made = new Map<Expression, Buffer>();
    const missing = [...new Set(expressions)].filter((x) => this.#stored.get(x)?.size !== size);
    for (const [constant, roots] of Map.groupBy(missing, (x) => x.size > 0 && this.#isConstant(x))) {
      const fresh = (inputs: readonly Buffer[]) =>
        roots.map(() => this.#builder.fresh(size, constant ? inputs : undefined));
      this.#emit(roots, size, fresh).forEach((buffer, k) => made.set(roots[k], buffer));
    }
    for (const [expression, buffer] of made) if (expression.size === size) this.#stored.set(expression, buffer);
    return expressions.map((x) => made.get(x) ?? this.#stored.get(x)!);
  }

  /** The largest parts of some expressions that have a buffer or pass a test. Plain numbers are left out. */
  #parts(roots: readonly Expression[], passes: (x: Expression) => boolean = () => false): Expression[] {
    const seen = new Set<Expression>();
    const found: Expression[] = [];
    const visit = (x: Expression): void => {
      if (seen.has(x) || x.size === 0) return;
      seen.add(x);
      if (this.#stored.has(x) || passes(x)) found.push(x);
      else x.operands.forEach(visit);
    };
    roots.forEach(visit);
    return found;
  }

  #isConstant(expression: Expression, known = new Map<Expression, boolean>()): boolean {
    if (!known.has(expression)) {
      const constant = this.#stored.get(expression)?.constant ??
        expression.operands.every((operand) => this.#isConstant(operand, known));
      known.set(expression, constant);
    }
    return known.get(expression)!;
  }

  /** Takes out of a sweep what is the same on a whole cell or face, and what is the same at every stage. */
  #hoist(roots: readonly Expression[], size: number): void {
    const isNarrow = (x: Expression) => x.size < size && !x.global;
    this.#storeEach(this.#parts(roots, isNarrow).filter(isNarrow));

    const known = new Map<Expression, boolean>();
    const isConstant = (x: Expression) => this.#isConstant(x, known);
    if (!this.#builder.keepsConstants || roots.every(isConstant)) return;
    const constants = this.#parts(roots, isConstant).filter(isConstant);
    // Keeping more arrays than they are made from would cost more in memory than it saves in arithmetic.
    if (constants.length <= this.#parts(constants).length) this.#storeEach(constants);
  }

  #takeGuard(size: number, roots: readonly Expression[]): Expression | undefined {
    const constant = roots.every((root) => this.#isConstant(root));
    const k = this.#guards.findIndex((guard) => guard.size === size && this.#isConstant(guard) === constant);
    return k < 0 ? undefined : this.#guards.splice(k, 1)[0];
  }

  #emit(
    roots: readonly Expression[],
    size: number,
    targets: (inputs: readonly Buffer[]) => Buffer[],
    guard = this.#takeGuard(size, roots),
  ): Buffer[] {
    const all = guard ? [...roots, guard] : roots;
    const misfit = all.find((x) => x.size > 1 && x.size !== size && !x.faces);
    if (misfit) throw new Error(`An array of ${misfit.size} entries is used where ${size} are needed`);
    this.#hoist(all, size);
    const sources = this.#parts(all);
    const nodes: Node[] = [];
    const places = new Map<Expression, number>();
    const place = (x: Expression): number => {
      if (!places.has(x)) {
        const node: Node = sources.includes(x)
          ? { operation: "input", operands: [], value: sources.indexOf(x) }
          : { operation: x.operation, operands: x.operands.map(place), value: x.value };
        places.set(x, nodes.push(node) - 1);
      }
      return places.get(x)!;
    };
    const formula: Formula = { nodes, inputs: sources.length, outputs: roots.map(place), guard: guard && place(guard) };
    const inputs = sources.map((x) => this.#stored.get(x)!);
    const faces = sources.find((x) => x.size > 1 && x.size < size)?.faces;
    return this.#builder.emit({ kind: "map", formula, faces }, inputs, targets(inputs));
  }
}
