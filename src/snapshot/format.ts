import { type Static, Type } from "@sinclair/typebox";

export const FORMAT = "scopelab-snapshot";

/** A new table does not raise it. A change that would make old rows wrong does. */
export const FORMAT_VERSION = 1;

export const SnapshotSchema = Type.Object(
  {
    format: Type.Literal(FORMAT),
    version: Type.Integer({ minimum: 1 }),
    seed_fingerprint: Type.String({ description: "Identifies the seed that this state grew from." }),
    log_id: Type.Optional(
      Type.String({ description: "Only in a file that is in use: the write log that continues it." }),
    ),
    tables: Type.Record(Type.String(), Type.Array(Type.Unknown()), {
      description: "The rows of each table. A table that is left out is empty.",
    }),
  },
  { additionalProperties: false },
);

/** All the state of an emulator, as JSON. */
export type Snapshot = Static<typeof SnapshotSchema>;

/** A snapshot that cannot be read or written. The message never quotes a row, which may hold a secret. */
export class SnapshotError extends Error {}

/** Tells the user of trouble that does not stop the emulator. */
export type Warn = (message: string) => void;
