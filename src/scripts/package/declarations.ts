import { join, posix } from "node:path";
import { API, type Checker, type Project, SymbolFlags, type Type, TypeFormatFlags } from "typescript/async";

/** The library's own modules. Their declarations ship as written, comments included. */
const PUBLIC_MODULE = /^(index\.ts|emulator\.ts|client\/.*)$/;
const RELATIVE_IMPORT = /^(?:import|export) (?:type )?(?:\*|\{([^}]*)\}) from "(\.[^"]+)";/gm;
const ANY_IMPORT = /\bfrom "|\bimport\("/;
const IN_FULL =
  TypeFormatFlags.NoTruncation | TypeFormatFlags.InTypeAlias | TypeFormatFlags.MultilineObjectLiterals;

/**
 * The library's declarations, by the path of their module under `src`.
 * A type that comes from deeper in, such as a `Static<typeof Schema>`, is written out as the plain type it
 * stands for. So users' compilers need neither TypeBox, Elysia nor bun-types.
 */
export async function buildDeclarations(root: string): Promise<Map<string, string>> {
  await using api = new API({ cwd: root });
  const config = await api.parseConfigFile(join(root, "tsconfig.json"));
  const options = { ...config.options, noEmit: false, declaration: true };
  const program = await api.createProgram(config.fileNames, options);
  const pathOf = (module: string): string => join(root, "src", module);

  const declarations = new Map<string, string>();
  const wantedTypes = new Map<string, Set<string>>();

  const visit = async (module: string, names: string[]): Promise<void> => {
    if (declarations.has(module)) return;
    const { outputFiles } = await program.getDeclarationEmit([pathOf(module)]);
    const text = [...outputFiles.values()][0]?.text;
    if (text === undefined || (ANY_IMPORT.test(text) && !PUBLIC_MODULE.test(module))) {
      wantedTypes.set(module, new Set([...(wantedTypes.get(module) ?? []), ...names]));
      return;
    }
    declarations.set(module, text);
    for (const [, list = "", path = ""] of text.matchAll(RELATIVE_IMPORT))
      await visit(posix.join(posix.dirname(module), path), importedNames(list));
  };
  await visit("index.ts", []);

  for (const [module, names] of wantedTypes)
    declarations.set(module, await writeOut(program.getProject(), pathOf(module), names));
  return declarations;
}

/** `type A, B as C` imports A and B. */
function importedNames(list: string): string[] {
  return Array.from(list.matchAll(/(?:^|,)\s*(?:type\s+)?(\w+)/g), ([, name]) => name as string);
}

async function writeOut({ checker }: Project, file: string, names: Set<string>): Promise<string> {
  const module = await checker.getSymbolOfSourceFile(file);
  let text = "";
  for (const name of names) {
    const symbol = module && (await checker.getMemberInModuleExports(module, name));
    if (!symbol) throw new Error(`${file} does not export ${name}.`);
    const type = await checker.getDeclaredTypeOfSymbol(symbol);
    const isInterface = symbol.flags & SymbolFlags.Interface;
    const spelling = isInterface
      ? spellMembers(checker, type)
      : checker.typeToString(type, undefined, IN_FULL);
    text += `export type ${name} = ${await spelling};\n`;
  }
  return text;
}

/** The compiler prints an interface by its name, whatever the flags. */
async function spellMembers(checker: Checker, type: Type): Promise<string> {
  let members = "";
  for (const member of await checker.getPropertiesOfType(type)) {
    const mark = member.flags & SymbolFlags.Optional ? "?" : "";
    const spelling = await checker.typeToString(await checker.getTypeOfSymbol(member), undefined, IN_FULL);
    members += `    ${JSON.stringify(member.name)}${mark}: ${spelling};\n`;
  }
  return `{\n${members}}`;
}
