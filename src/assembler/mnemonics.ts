/** The names by which people write the instruction table's mnemonics. */
import { VARIANTS } from '../isa/encode.js';

const CONDITIONAL_PREFIXES = ['B', 'DB', 'S', 'TRAP'];

const ALIASES: ReadonlyMap<string, string> = new Map([
  ['BT', 'BRA'],
  ['DBRA', 'DBF'],
  ...CONDITIONAL_PREFIXES.map((prefix) => [`${prefix}HS`, `${prefix}CC`] as const),
  ...CONDITIONAL_PREFIXES.map((prefix) => [`${prefix}LO`, `${prefix}CS`] as const),
]);

const TABLE_NAMES = new Map([
  ...Object.keys(Object.fromEntries(VARIANTS)).map((name) => [name, name] as const),
  ...ALIASES,
]);

const OF_LARGER_PROCESSORS =
  /^(?:BF(?:CHG|CLR|EXT[SU]|FFO|INS|SET|TST)|CAS2?|PACK|UNPK|CALLM|RTM|MOVE16|P(?:MOVE|FLUSHA?|TEST[RW])|F(?:MOVEM?|ADD|SUB|MUL|DIV|CMP|TST|SAVE|RESTORE|NOP))$/;

/** The 68000 has no such registers, so its sources use these names for other things. */
export const ONLY_FOR_MOVEC = /^(?:VBR|SFC|DFC)$/;

/** The table's name for an upper-case mnemonic; undefined if it is none. */
export function tableMnemonic(name: string): string | undefined {
  return TABLE_NAMES.get(name);
}

export function mnemonicNames(): string[] {
  return [...TABLE_NAMES.keys()];
}

export function belongsToLargerProcessor(name: string): boolean {
  return OF_LARGER_PROCESSORS.test(name);
}

/** TRAPcc may go without, so its operand must announce itself by a size or a `#`. */
export function takesOperands(mnemonic: string, announced: boolean): boolean {
  const form = VARIANTS.get(mnemonic)?.[0].form;
  return form?.operation === 'TRAPcc' ? announced : form?.operands.length !== 0;
}

export function needsTwoOperands(mnemonic: string): boolean {
  return VARIANTS.get(mnemonic)?.every(({ form }) => form.operands.length === 2) ?? false;
}

/** Its last operand is a place to go, not an effective address. */
export function isBranch(mnemonic: string): boolean {
  const operation = VARIANTS.get(mnemonic)?.[0].form.operation;
  return operation === 'Bcc' || operation === 'BRA' || operation === 'BSR' || operation === 'DBcc';
}
