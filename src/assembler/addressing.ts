/** Picks the addressing mode for an operand once its values are known. */
import { type IndexedOperand, type IndexRegister, type Operand, signExtend, type Size } from '../isa/instruction.js';
import type { Conventions } from './dialects.js';
import type { BasedSyntax, OperandSyntax } from './operand-syntax.js';

export interface Value {
  /** Undefined in the first pass for a symbol further on, and for one that is never defined. */
  readonly number: number | undefined;
  /** It depends on something further on in the source. */
  readonly forward: boolean;
}

const NO_INDEX: IndexRegister = { register: 0, size: 2, scale: 1, suppressed: true };
const FORMATS = { B: 'brief', N: 'null', W: 'word', L: 'long' } as const;

/** So is the value of an operand that has none. */
export function isKnown(value: Value | undefined): boolean {
  return !value || value.number !== undefined;
}

export function fits(value: number, size: Size): boolean {
  return signExtend(value, size) === (value | 0);
}

/** `pc` is the address of the operand's first extension word. A value that is not known takes the shortest form. */
export function chooseMode(
  syntax: OperandSyntax<unknown>,
  value: Value | undefined,
  pc: number,
  conventions: Conventions,
): Operand {
  switch (syntax.kind) {
    case 'immediate':
      return { kind: 'immediate', value: value?.number ?? 0 };
    case 'absolute': {
      const number = value?.number ?? 0;
      const mayShorten =
        conventions.shortAddresses === 'all' || (conventions.shortAddresses === 'known' && !value?.forward);
      const isFree = !syntax.size || (syntax.size === 'L' && conventions.shortensLongAddresses);
      const isShort = isFree ? mayShorten && fits(number, 2) : syntax.size !== 'L';
      return { kind: 'absolute', address: number >>> 0, size: isShort ? 2 : 4 };
    }
    case 'based':
      return chooseBased(syntax, value, pc, conventions);
    default:
      return syntax;
  }
}

function chooseBased(
  syntax: BasedSyntax<unknown>,
  value: Value | undefined,
  pc: number,
  { cpu32 }: Conventions,
): Operand {
  const { base = 0, index, size } = syntax;
  const baseSuppressed = syntax.base === undefined || syntax.baseSuppressed === true;
  const origin = base === 'pc' && !baseSuppressed ? pc : 0;
  const displacement = value?.number ?? origin;
  const distance = displacement - origin;

  if (!index && !baseSuppressed && (size ? size === 'W' : !cpu32 || fits(distance, 2))) {
    return base === 'pc'
      ? { kind: 'pcRelative', address: displacement }
      : { kind: 'displacement', register: base, displacement };
  }
  const mayBeBrief = index && !index.suppressed && !baseSuppressed;
  let format: IndexedOperand['format'];
  if (size && (size !== 'B' || mayBeBrief)) format = FORMATS[size];
  else if (mayBeBrief && (!cpu32 || fits(distance, 1))) format = 'brief';
  else if (distance === 0 && !value?.forward) format = 'null';
  else format = fits(distance, 2) ? 'word' : 'long';
  return { kind: 'indexed', base, baseSuppressed, index: index ?? NO_INDEX, displacement, format };
}

/** The same mode with a value that always fits, so that an instruction has its length before it has its values. */
export function withHarmlessValue(operand: Operand, address: number, pc: number): Operand {
  switch (operand.kind) {
    case 'immediate':
      return { kind: 'immediate', value: 1 };
    case 'absolute':
      return { kind: 'absolute', address: 0, size: operand.size };
    case 'target':
    case 'pcRelative':
      return { kind: operand.kind, address };
    case 'displacement':
      return { kind: 'displacement', register: operand.register, displacement: 0 };
    case 'indexed':
      return { ...operand, displacement: operand.base === 'pc' && !operand.baseSuppressed ? pc : 0 };
    default:
      return operand;
  }
}
