/** Turns the operands of a line into expressions that the debugger can evaluate. */
import { type Range, SourceError } from '../../src/assembler/diagnostics.js';
import { traitsOf } from '../../src/assembler/mnemonics.js';
import { type OperandSyntax, parseOperand } from '../../src/assembler/operand-syntax.js';
import { VARIANTS } from '../../src/isa/encode.js';
import { type Size, SIZE_LETTERS } from '../../src/isa/instruction.js';
import { type Line, namesIn, textOf, touches } from './line.js';

export interface Expression extends Range {
  readonly expression: string;
}

export interface OperandExpression extends Expression {
  /** A `variable` is memory at a fixed address. An `address` is one that is computed and not read. */
  readonly kind: 'register' | 'variable' | 'memory' | 'address' | 'label';
}

const TAKES_ADDRESS = /^(?:LEA|PEA|JMP|JSR|MOVEM|MOVEP|TBL\w+)$/;
/** Their last operand is a whole register, whatever size the instruction has. */
const FILLS_REGISTER = /^(?:SWAP|EXTB?|MUL[SU]|DIV[SU]|TBL\w+|MOVEM|BTST|BCHG|BCLR|BSET)$/;
const REGISTER = /^(?:[da][0-7]|sp|pc|sr|ccr|usp|vbr|[sd]fc)$/i;
const PLAIN_NAME = /^[.@]?[\p{L}_][\p{L}\d_]*$/u;

/** Those of an instruction's operands that have a value to show. Constants and register lists have none. */
export function operandExpressions(line: Line): OperandExpression[] {
  const { mnemonic, operands } = line;
  if (!mnemonic || mnemonic === 'SYSCALL') return [];
  const { takesBitNumber, branches } = traitsOf(mnemonic);
  const size = takesBitNumber ? 1 : (line.size ?? VARIANTS.get(mnemonic)?.[0].size ?? 4);
  // In `move.w (a0)+,(a0)+` the second operand sees the register as the first leaves it.
  const stepped = new Array<number>(8).fill(0);

  return operands.flatMap((range, index): OperandExpression[] => {
    const written = line.syntax === 'gnu' ? motorolaOperand(textOf(line, range)) : textOf(line, range);
    const operand = parse(written);
    const isLast = index === operands.length - 1;
    const found = (kind: OperandExpression['kind'], expression: string): OperandExpression[] => [
      { ...range, kind, expression },
    ];
    const inMemory = (place: string, kind: 'variable' | 'memory' = 'memory'): OperandExpression[] =>
      TAKES_ADDRESS.test(mnemonic) ? found('address', `&${place}`) : found(kind, place + suffix(size));

    switch (operand?.kind) {
      case 'dataRegister': {
        const whole = size === 4 || (isLast && FILLS_REGISTER.test(mnemonic));
        return found('register', whole ? written : written + suffix(size));
      }
      case 'addressRegister':
      case 'special':
        return found('register', written);
      case 'indirect':
      case 'postincrement':
      case 'predecrement': {
        const { kind, register } = operand;
        if (mnemonic === 'MOVEM') return found('register', written.replace(/[-+()\s]/g, ''));
        const step = size === 1 && register === 7 ? 2 : size;
        if (kind === 'predecrement') stepped[register] -= step;
        const place = `${stepped[register] || ''}${written.replace(/^-|\+$/g, '')}`;
        if (kind === 'postincrement') stepped[register] += step;
        return inMemory(place);
      }
      case 'based':
        return inMemory(written);
      case 'absolute': {
        const address = operand.address.replace(/^\(([^()]*)\)$/, '$1');
        const namesPlace = TAKES_ADDRESS.test(mnemonic) || branches;
        if (!namesPlace) return inMemory(`(${address})`, 'variable');
        return PLAIN_NAME.test(address) ? found('label', address) : [];
      }
      default:
        return [];
    }
  });
}

/** What a hover at `offset` should show: a whole operand, or else the name under it. */
export function expressionAt(line: Line, offset: number): Expression | undefined {
  const operand = operandExpressions(line).find((each) => touches(each, offset));
  if (operand) return operand;
  if (line.mnemonic === 'SYSCALL') return undefined;
  const word = [line.label, ...namesIn(line), ...registersIn(line.text)].find((each) => each && touches(each, offset));
  return word && { start: word.start, end: word.end, expression: word.name };
}

/** Comments name registers too. */
function registersIn(text: string): (Range & { name: string })[] {
  return [...text.matchAll(/[\w$.]+/g)]
    .map(({ 0: word, index }) => ({ name: word.replace(/\.(?:[bwl]\.?)?$/i, ''), start: index }))
    .filter(({ name }) => REGISTER.test(name))
    .map(({ name, start }) => ({ name, start, end: start + name.length }));
}

function suffix(size: Size): string {
  return `.${SIZE_LETTERS[size].toLowerCase()}`;
}

function parse(written: string): OperandSyntax<string> | undefined {
  try {
    return parseOperand(written, { start: 0, end: written.length }, ({ start, end }) => written.slice(start, end));
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/** `%a0@(4,%d1:w:2)` is `(4,a0,d1.w*2)`. */
function motorolaOperand(written: string): string {
  return written
    .replace(/%fp\b/gi, 'a6')
    .replace(/%(?=[a-z])/gi, '')
    .replace(/:([wl])\b/gi, '.$1')
    .replace(/:([1248])\b/g, '*$1')
    .replace(/^(\w+)@-$/, '-($1)')
    .replace(/^(\w+)@(\+?)$/, '($1)$2')
    .replace(/^(\w+)@\((?=[da][0-7]\b)/i, '($1,')
    .replace(/^(\w+)@\(([^,]*)(,.*)?\)$/, '($2,$1$3)');
}
