import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import pg from "pg";

type Bindings = WebAssembly.ModuleImports & {
  SchemaEngine: typeof SchemaEngine;
  __wbg_set_wasm(exports: WebAssembly.Exports): void;
};

// The bindings hold one instance's memory, so there can be only one.
let loadedEngine: Promise<typeof SchemaEngine> | undefined;

async function loadEngine(): Promise<typeof SchemaEngine> {
  const file = createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm/schema_engine_bg");
  const bindings = (await import(file)) as Bindings;
  const wasm = readFileSync(path.join(path.dirname(file), "schema_engine_bg.wasm"));
  const { instance } = await WebAssembly.instantiate(wasm, { "./schema_engine_bg.js": bindings });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return bindings.SchemaEngine;
}

const CHAR_TYPE = 18;
const TEXT_TYPE = 25;

/** The engine reads catalogue columns of type "char", which Prisma's adapter refuses. */
function adapterReadingChar(pool: pg.Pool): PrismaPg {
  const charColumns = new Set<string>();
  const query = pool.query.bind(pool);
  Object.assign(pool, {
    async query(statement: pg.QueryConfig, values: unknown[]) {
      const result = await query(statement, values);
      for (const field of result.fields.filter(({ dataTypeID }) => dataTypeID === CHAR_TYPE)) {
        charColumns.add(field.name);
        field.dataTypeID = TEXT_TYPE;
      }
      return result;
    },
  });

  const factory = new PrismaPg(pool);
  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (statement) => {
      const result = await queryRaw(statement);
      result.columnNames.forEach((name, index) => {
        if (charColumns.has(name)) result.columnTypes[index] = ColumnTypeEnum.Character;
      });
      return result;
    };
    return adapter;
  };
  return factory;
}

/** The SQL that would bring a database to prisma/schema.prisma, by the WebAssembly build of Prisma's engine. */
export async function diffAgainstSchema(databaseUrl: string): Promise<string> {
  const content = readFileSync("prisma/schema.prisma", "utf8");
  const files = [{ path: "schema.prisma", content }];
  const pool = new pg.Pool({ connectionString: databaseUrl });
  const adapter = bindMigrationAwareSqlAdapterFactory(adapterReadingChar(pool));
  const engine = await (
    await (loadedEngine ??= loadEngine())
  ).new({ datamodels: [["schema.prisma", content]] }, () => undefined, adapter);
  const { stdout } = await engine.diff({
    from: { tag: "schemaDatasource", files, configDir: "prisma" },
    to: { tag: "schemaDatamodel", files },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  await pool.end();
  return (stdout ?? "").replace("-- This is an empty migration.", "").trim();
}
