import { isKnown, type Value } from './addressing.js';
import { type Range, SourceError } from './diagnostics.js';
import type { Expression } from './expression.js';
import { endOfMatch } from './literals.js';
import { needsTwoOperands, ONLY_FOR_MOVEC, takesOperands } from './mnemonics.js';
import { type OperandSyntax, parseOperand, plainOperand, termOf } from './operand-syntax.js';
import type { Pass } from './pass.js';
import { type OperandValues, selectInstruction, type WrittenInstruction } from './select-instruction.js';
import { splitOperands } from './statement.js';

/** Sources repeat lines such as `MOVE.L (A0)+,D0` many times over. They share one of these, in every pass. */
export interface ParsedInstruction extends WrittenInstruction<Expression> {
  /** The latest faultless encoding, and what it depended on: the address and the values are absent if they played no part. */
  words: readonly number[] | undefined;
  address: number | undefined;
  values: OperandValues | undefined;
}

const ANOTHER_OPERAND = /^[\s;]\s*-?\(?(?:[DA][0-7]|SP)\b/i;
/** The operands, in most lines. */
const UNBROKEN = /[^\s;]+(?![^\s;]|\s*,)/y;

export function assembleInstruction(pass: Pass, mnemonic: string): void {
  const { line, output } = pass;
  const { edition } = pass.job;
  output.alignToWord();
  const { label } = line.fields;
  if (label) pass.defineLabel(label);
  const instruction = line.recall<ParsedInstruction>(edition) ?? line.keep(edition, parseInstruction(pass, mnemonic));
  output.code(constantWords(instruction) ?? select(pass, instruction));
}

function constantWords({ words, values }: ParsedInstruction): readonly number[] | undefined {
  return values ? undefined : words;
}

function parseInstruction(pass: Pass, mnemonic: string): ParsedInstruction {
  const { text, fields } = pass.line;
  const { operation = pass.operation, size, rest } = fields;
  const { instructions } = pass.job;
  const known = instructions.get(text.slice(operation.start, endOfMatch(UNBROKEN, text, rest)));
  // Its errors and references would be at the wrong columns of a line that is indented otherwise.
  if (known?.words && (known.operation.start === operation.start || constantWords(known))) return known;

  const hasOperands = takesOperands(mnemonic, size !== undefined || text[rest] === '#');
  const ranges = hasOperands ? splitOperands(text, rest, pass.syntax.escapes) : [];
  checkCommas(pass, mnemonic, ranges);
  const operands = ranges.map((range) => ({
    start: range.start,
    end: range.end,
    syntax: parseSyntax(pass, mnemonic, range),
  }));
  const parsed = { mnemonic, operation, size, operands, words: undefined, address: undefined, values: undefined };
  if (ranges.length > 0) instructions.set(text.slice(operation.start, ranges[ranges.length - 1].end), parsed);
  return parsed;
}

/** After a lone operand, a register is no comment but the second operand. */
function checkCommas({ line }: Pass, mnemonic: string, ranges: readonly Range[]): void {
  if (ranges.length !== 1 || !needsTwoOperands(mnemonic)) return;
  const { end } = ranges[0];
  if (!ANOTHER_OPERAND.test(line.text.slice(end))) return;
  throw new SourceError('a comma is missing between the operands', { start: end, end: end + 1 });
}

function select(pass: Pass, instruction: ParsedInstruction): readonly number[] {
  const { lookups, layout } = pass;
  const { address } = layout;
  const { operands, words: earlierWords, values: earlierValues } = instruction;
  const values = new Array<Value | undefined>(operands.length);
  let isUnchanged = (instruction.address ?? address) === address;
  for (let index = 0; index < operands.length; index++) {
    const term = termOf(operands[index].syntax);
    if (!term) continue;
    const value = (values[index] = pass.evaluate(term, address));
    const earlier = earlierValues?.[index];
    isUnchanged &&= earlier?.number === value.number && earlier?.forward === value.forward;
  }
  if (earlierWords && isUnchanged) return earlierWords;

  const { words, isFixed, error, warning } = selectInstruction(instruction, values, address, pass.dialect);
  if (error) pass.report('error', error.message, error);
  else if (warning) pass.report('warning', warning.message, warning);
  else {
    instruction.words = words;
    instruction.address = isFixed ? undefined : address;
    instruction.values = isFixed && lookups === pass.lookups && values.every(isKnown) ? undefined : values;
  }
  return words;
}

function parseSyntax(pass: Pass, mnemonic: string, range: Range): OperandSyntax<Expression> {
  const { text } = pass.line;
  // The code of a system call is written without a #.
  if (mnemonic === 'SYSCALL' && text[range.start] !== '#') return { kind: 'immediate', value: pass.parse(range) };
  const plain = plainOperand(text.slice(range.start, range.end));
  if (plain) return plain;
  const syntax = parseOperand(text, range, pass.parse, pass.job.registerNames);
  const isSymbol = syntax.kind === 'special' && mnemonic !== 'MOVEC' && ONLY_FOR_MOVEC.test(syntax.name);
  return isSymbol ? { kind: 'absolute', address: pass.parse(range) } : syntax;
}
