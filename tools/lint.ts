/** The project's own lint rule. `deno lint --fix` mends what it finds. */

type Declaration = Deno.lint.VariableDeclaration;

/** The parts of `a = 1, b = 2` or of `[a, b] = [1, 2]`, each as its own text. */
function partsOf({ declarations }: Declaration, textOf: (node: Deno.lint.Node) => string): string[] {
  return declarations.flatMap((declarator) => {
    const { id, init } = declarator;
    if (id.type !== "ArrayPattern" || init?.type !== "ArrayExpression") return [textOf(declarator)];
    const pairsUp = id.elements.length === init.elements.length &&
      id.elements.every((name) => name?.type === "Identifier") &&
      init.elements.every((value) => value && value.type !== "SpreadElement");
    return pairsUp
      ? id.elements.map((name, k) => `${textOf(name!)} = ${textOf(init.elements[k])}`)
      : [textOf(declarator)];
  });
}

const plugin: Deno.lint.Plugin = {
  name: "undula",
  rules: {
    "one-declaration": {
      create: (context) => ({
        VariableDeclaration(node) {
          const parts = partsOf(node, (part) => context.sourceCode.getText(part));
          // The head of a loop has room for just one statement.
          if (parts.length < 2 || node.parent.type === "ForStatement") return;
          const keyword = node.parent.type === "ExportNamedDeclaration" ? `export ${node.kind}` : node.kind;
          context.report({
            node,
            message: "Write one declaration a statement",
            fix: (fixer) => fixer.replaceText(node, `${node.kind} ${parts.join(`;\n${keyword} `)};`),
          });
        },
      }),
    },
  },
};

export default plugin;
