import type { AnyNode, AssignmentExpression, CallExpression, UpdateExpression } from 'acorn';
import { quoted, suggestion } from '../job/wording.js';
import { BINARY, blameOn, checkDepth, compileNode, type Scope } from './compile.js';
import { type Expr, ONE, type Register } from './expression.js';
import { assign, type Statement, when } from './program.js';
import { excerpt, formulaError, type Script } from './syntax.js';

/** What a script may read, change and do. */
export interface ScriptScope extends Scope {
  variables: ReadonlyMap<string, Register>;
  /** Statements such as `pay(amount)`. */
  actions: ReadonlyMap<string, (amount: Expr) => Statement[]>;
}

export function compileScript(script: Script, scope: ScriptScope): Statement[] {
  function statement(node: AnyNode, depth: number): Statement[] {
    checkDepth(script, node, depth);
    switch (node.type) {
      case 'EmptyStatement':
        return [];
      case 'BlockStatement':
        return node.body.flatMap((child) => statement(child, depth + 1));
      case 'ExpressionStatement':
        return statement(node.expression, depth);
      case 'IfStatement':
        return when(
          compileNode(script, node.test, scope, depth),
          statement(node.consequent, depth + 1),
          node.alternate ? statement(node.alternate, depth + 1) : [],
        );
      case 'AssignmentExpression':
        return [assignment(node, node.left, node.operator.slice(0, -1), compileNode(script, node.right, scope, depth))];
      case 'UpdateExpression':
        return [assignment(node, node.argument, node.operator[0], ONE)];
      case 'CallExpression':
        return action(node, depth);
      case 'VariableDeclaration':
        throw formulaError(script, node, 'declare variables under "variables", and assign to them here');
      default:
        throw formulaError(script, node, `${excerpt(script, node)} is not an assignment, an if or pay(amount)`);
    }
  }

  function assignment(
    node: AssignmentExpression | UpdateExpression,
    left: AnyNode,
    by: string,
    right: Expr,
  ): Statement {
    const name = left.type === 'Identifier' ? left.name : script.text.slice(left.start, left.end);
    const target = scope.variables.get(name);
    if (!target) {
      const names = [...scope.variables.keys()];
      const advice = names.length && !scope.values.has(name) ? `; ${suggestion(name, names)}` : '';
      throw formulaError(script, left, `${quoted(name)} is not listed under "variables"${advice}`);
    }
    if (by === '') return assign(target, right);
    const operation = BINARY.get(by);
    if (!operation) throw formulaError(script, node, `the operator ${node.operator} is not allowed`);
    return assign(target, operation(target, right, blameOn(script, node)));
  }

  function action(node: CallExpression, depth: number): Statement[] {
    const name = script.text.slice(node.callee.start, node.callee.end);
    const act = scope.actions.get(name);
    if (!act) {
      throw formulaError(
        script,
        node,
        `unknown action ${quoted(name)}; ${suggestion(name, [...scope.actions.keys()])}`,
      );
    }
    if (node.arguments.length !== 1) throw formulaError(script, node, `${name} takes one amount`);
    return act(compileNode(script, node.arguments[0], scope, depth));
  }

  return script.statements.flatMap((node) => statement(node, 0));
}
